// What the compiler host is asked about a proposal, and what it answers.
import * as z from "zod";
import type { Compiler } from "../../platform/compiler/compiler.js";
import { buildSchema } from "../../platform/compiler/compiler-protocol.js";
import { type Assembly, encode, type LibraryImage } from "./api/library.js";
import type { TestSources } from "./branch/types.js";
import type { SketchBlock } from "./diff.js";

const texts = z.array(z.string());

/** Types are given by short names, with type parameters numbered in order of appearance: IEnumerable<`0>. */
const memberSchema = z.object({
  id: z.string(),
  name: z.string(),
  display: z.string(),
  arity: z.number(),
  /** The type on which callers look for it. */
  owner: z.string(),
  /** The type before the dot. Empty for a static member. */
  receiver: z.string(),
  parameters: z.array(
    z.object({ name: z.string(), type: z.string(), optional: z.boolean(), mode: z.enum(["", "params", "out", "ref"]) }),
  ),
  returns: z.string(),
});
export type Member = z.infer<typeof memberSchema>;

const entrySchema = memberSchema.extend({
  kind: z.enum(["interface", "type", "constructor", "method", "property", "event", "value", "field", "other"]),
  namespace: z.string(),
  inNewType: z.boolean(),
  abstract: z.boolean(),
  /** A base type or an interface dictates its name and shape. */
  inherited: z.boolean(),
  typeParameters: texts,
  bases: texts,
  /** The namespaces in which the framework has a type of this name. */
  homonyms: texts,
  /** Existing members of the same name, with and without `Async`, on the same type and in LINQ's twin classes. */
  neighbours: z.array(memberSchema),
  exists: z.boolean().default(false),
  /** A diff has it on a plus line. */
  marked: z.boolean().default(false),
  /** How it differs from the one that exists. */
  changes: texts.default([]),
});
export type ProposedApi = z.infer<typeof entrySchema>;

const callsSchema = z.object({
  /** How many calls of a proposed name compiled before the change. */
  bound: z.number(),
  changes: z.array(
    z.object({
      origin: z.enum(["usage", "tests", "made-up"]),
      form: z.enum(["plain", "null", "statement-lambda"]),
      call: z.string(),
      variables: z.string(),
      place: z.string(),
      member: z.string(),
      was: z.string(),
      sameType: z.boolean(),
      error: z.object({ id: z.string(), message: z.string() }).nullable(),
    }),
  ),
});
export type Calls = z.infer<typeof callsSchema>;

const sketchSchema = z.object({
  surface: z.string(),
  entries: z.array(entrySchema),
  /** The APIs on a diff's minus lines. One that `stays` is on a plus line too. */
  removed: z.array(z.object({ id: z.string(), display: z.string(), stays: z.boolean() })),
  /** The assemblies of the types that it adds to, or else of their namespaces. */
  libraries: texts,
  unread: texts,
  homeless: texts,
  errors: buildSchema.shape.diagnostics,
  usage: z.object({
    uses: z.number(),
    problems: z.array(
      z.object({
        kind: z.enum(["missing", "misused"]),
        member: z.string(),
        message: z.string(),
        id: z.string(),
        /** How much of the type is known. With `little`, it may be a package's that has more members. */
        shown: z.enum(["all", "part", "little"]),
        newType: z.boolean().default(false),
        proposed: texts.default([]),
      }),
    ),
  }),
  calls: callsSchema,
});
export type Sketch = z.infer<typeof sketchSchema>;

const readingSchema = z.object({
  types: texts,
  implemented: texts,
  bodiless: texts,
  elided: z.boolean(),
  /** `moved` are the framework types that the code adds to, and `unmovable` those where an extension cannot do it. */
  moved: texts,
  unmovable: texts,
  files: texts,
  usings: texts,
});
export type SketchReading = z.infer<typeof readingSchema>;

const probesSchema = z.array(
  z.object({
    id: z.string(),
    member: z.string(),
    namespace: z.string(),
    result: z.enum(["none", "ref-struct", "value"]),
    calls: z.array(z.object({ code: z.string(), shown: z.string() })),
  }),
);
export type Probed = z.infer<typeof probesSchema>[number];

interface Blocks {
  blocks: SketchBlock[];
  mentions: string[];
  references: string[];
}

export function readBlocks(compiler: Compiler, request: Blocks): Promise<SketchReading> {
  return compiler.ask({ op: "proposal-read", ...request }, readingSchema);
}

export function bindSketch(
  compiler: Compiler,
  request: Blocks & { replaced: SketchBlock[]; usage: string[]; framework: string[] },
): Promise<Sketch> {
  return compiler.ask({ op: "proposal-sketch", ...request }, sketchSchema);
}

export function bindBuilt(
  compiler: Compiler,
  { before, after, added }: { before?: LibraryImage; after: LibraryImage; added: string[] },
  usage: string[],
  tests?: TestSources,
): Promise<{ entries: ProposedApi[]; calls: Calls }> {
  const side = (library?: LibraryImage): object[] => imagesOf(library, tests?.beside);
  const request = {
    ...{ op: "proposal-built", before: side(before), after: side(after), added, usage },
    references: [...after.references, ...(tests?.references ?? [])],
    ...{ caller: tests?.name ?? "Callers", tests: tests?.sources ?? {}, symbols: tests?.symbols ?? [] },
  };
  return compiler.ask(request, z.object({ entries: z.array(entrySchema), calls: callsSchema }));
}

export function writeProbes(compiler: Compiler, library: LibraryImage): Promise<Probed[]> {
  const request = { op: "proposal-probes", after: imagesOf(library), references: library.references, caller: "Probes" };
  return compiler.ask(request, probesSchema);
}

function imagesOf(library?: LibraryImage, more: Assembly[] = []): object[] {
  return [...(library ? [library, ...(library.beside ?? [])] : []), ...more].map((assembly) =>
    Object(encode(assembly)),
  );
}
