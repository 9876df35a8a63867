// The API of a library's build for one target framework.
import * as z from "zod";
import type { BuildOutput } from "../../../engine/build/msbuild/outputs.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type ApiEntry, apiOf } from "../api/api-list.js";
import { type LibraryImage, requestFor } from "../api/library.js";
import { referenceSource } from "../api/reference-source.js";
import { libraryOf } from "./builds.js";

export interface TargetApi {
  output: BuildOutput;
  library: LibraryImage;
  entries: Map<string, ApiEntry>;
  /** Compilable reference source. */
  source: string;
}

/** The frameworks that built, on each side. The newest is first. */
export interface Sides {
  before: TargetApi[];
  after: TargetApi[];
}

const describedSchema = z.object({ id: z.string(), name: z.string(), documented: z.boolean(), implicit: z.boolean() });
/** An `implicit` member is one that the compiler declared, so nobody could document it or name it in a test. */
export type Described = z.infer<typeof describedSchema>;

export async function readTargets(toolchain: Toolchain, outputs: BuildOutput[]): Promise<TargetApi[]> {
  const targets: TargetApi[] = [];
  for (const output of outputs.filter(({ assembly }) => assembly)) {
    const library = libraryOf(output);
    const [entries, source] = await Promise.all([
      apiOf(toolchain, library),
      referenceSource(toolchain, library, { style: "compilable" }),
    ]);
    targets.push({ output, library, entries: new Map(entries.map((entry) => [entry.id, entry])), source });
  }
  return targets;
}

export async function describe(
  { compiler }: Toolchain,
  { library, output }: TargetApi,
): Promise<Map<string, Described>> {
  const request = { ...requestFor("api-documentation", library), docs: output.docsXml ?? "" };
  return new Map((await compiler.ask(request, z.array(describedSchema))).map((entry) => [entry.id, entry]));
}

export function sameTarget(targets: TargetApi[], { output }: TargetApi): TargetApi | undefined {
  return targets.find((target) => target.output.framework === output.framework);
}

/** The entries of `one` that `other` lacks. */
export function beyond(one?: TargetApi, other?: TargetApi): ApiEntry[] {
  return [...(one?.entries.values() ?? [])].filter(({ id }) => !other?.entries.has(id));
}

/** Leaves out the members of types that are in the list themselves. */
export function outermost(entries: ApiEntry[]): ApiEntry[] {
  const ids = new Set(entries.map(({ id }) => id));
  return entries.filter(({ container }) => !ids.has(container));
}
