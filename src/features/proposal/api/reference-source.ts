import * as z from "zod";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type AssemblySet, type LibraryImage, requestFor } from "./library.js";

export interface SourceOptions {
  style: "compilable" | "proposal";
  /** Documentation IDs of the types and members to show. A type's ID does not bring its members. */
  only?: Iterable<string>;
  /** Documentation IDs. A proposal shows the types among them as `partial`. */
  existing?: Iterable<string>;
  /** A proposal shows the members of extension blocks as members of the extended type. */
  foldExtensions?: boolean;
}

const sourcesSchema = z.array(z.object({ assembly: z.string(), source: z.string() }));

export async function referenceSource(
  toolchain: Pick<Toolchain, "compiler">,
  library: LibraryImage | AssemblySet,
  options: SourceOptions,
): Promise<string> {
  const [only] = await referenceSources(toolchain, library, options);
  return only?.source ?? "";
}

/** The reference source of each assembly. With `merged`, the sources compile together as one assembly. */
export function referenceSources(
  { compiler }: Pick<Toolchain, "compiler">,
  set: LibraryImage | AssemblySet,
  { style, only, existing, foldExtensions = false, merged = false }: SourceOptions & { merged?: boolean },
): Promise<z.infer<typeof sourcesSchema>> {
  const ids = { only: only && [...only], existing: existing && [...existing].filter((id) => id.startsWith("T:")) };
  return compiler.ask({ ...requestFor("api-source", set), ...ids, style, foldExtensions, merged }, sourcesSchema);
}
