// What changed between two versions of an API, as a caller sees it.
import * as z from "zod";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type ApiEntry, apiOf } from "./api-list.js";
import { type AssemblySet, type LibraryImage, requestFor } from "./library.js";

const moveSchema = z.object({
  id: z.string(),
  /** `missing-assembly`: forwarded to an assembly that was not there to check. */
  how: z.enum(["base", "assembly", "missing-assembly"]),
  /** The base type's ID, or the assembly's name. */
  place: z.string(),
});

export type Move = z.infer<typeof moveSchema>;

export interface ApiDiff {
  added: ApiEntry[];
  removed: ApiEntry[];
  /** The ID is the same and the declaration is not: its return type, modifiers, names, nullability, value or bases. */
  changed: { id: string; before: string; after: string }[];
  /** APIs that callers can still reach in a new place. The members of a type that moved are not listed. */
  moved: Move[];
}

/** Assemblies, with their API if it is known already. */
export type ApiVersion = (LibraryImage | AssemblySet) & { entries?: ApiEntry[] };

export async function apiDiff(
  toolchain: Pick<Toolchain, "compiler">,
  before: ApiVersion,
  after: ApiVersion,
): Promise<ApiDiff> {
  const old = byId(before.entries ?? (await apiOf(toolchain, before)));
  const current = byId(after.entries ?? (await apiOf(toolchain, after)));
  const gone = [...old.values()].filter(({ id }) => !current.has(id));
  const request = { ...requestFor("api-reach", after), entries: gone };
  const reached = gone.length > 0 ? await toolchain.compiler.ask(request, z.array(moveSchema)) : [];
  const kept = [...old.values()].flatMap((entry) => {
    const now = current.get(entry.id);
    return now ? [{ entry, now }] : [];
  });
  // With one assembly on each side, a new name is a rename of it and moves nothing.
  const several = [old, current].some((side) => new Set([...side.values()].map(({ assembly }) => assembly)).size > 1);
  const rehoused = kept
    .filter(({ entry, now }) => several && entry.assembly !== now.assembly)
    .map(({ now }): Move => ({ id: now.id, how: "assembly", place: now.assembly }));
  const reachable = new Set(reached.map(({ id }) => id));
  return {
    added: [...current.values()].filter(({ id }) => !old.has(id)),
    removed: gone.filter(({ id }) => !reachable.has(id)),
    changed: kept
      .filter(({ entry, now }) => entry.signature !== now.signature)
      .map(({ entry, now }) => ({ id: entry.id, before: entry.signature, after: now.signature })),
    moved: [...reached, ...rehoused].filter(({ id, how }) => how === "base" || old.get(id)?.container.startsWith("N:")),
  };
}

function byId(entries: ApiEntry[]): Map<string, ApiEntry> {
  return new Map(entries.map((entry) => [entry.id, entry]));
}
