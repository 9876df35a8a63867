// What the compiler host is asked and what it answers. Offsets count UTF-16 units, as JavaScript does.
import * as z from "zod";

export interface CompileRequest {
  name: string;
  /** Text by file name. */
  sources: Record<string, string>;
  references: string[];
  generators: string[];
  /** As csc's `-features`. */
  features: Record<string, string>;
  symbols: string[];
  language: string;
  suppress: string[];
  library: boolean;
  optimize: boolean;
  checked: boolean;
  nullable: boolean;
  /** Checks the doc comments, and returns them as XML. */
  docs?: boolean;
}

export const PLAIN_COMPILATION = {
  generators: [],
  features: {},
  symbols: [],
  language: "latest",
  suppress: [],
  library: false,
  optimize: true,
  checked: false,
  nullable: false,
} satisfies Partial<CompileRequest>;

const spanSchema = z.object({ start: z.number(), end: z.number() });
export type Span = z.infer<typeof spanSchema>;

const diagnosticSchema = spanSchema.extend({
  id: z.string(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
  file: z.string(),
  line: z.number(),
  /** The name that an error points at. */
  name: z
    .object({ text: z.string(), arity: z.number(), role: z.enum(["attribute", "call", "member", "assigned", "other"]) })
    .optional(),
  /** The smallest statement, using or member around an error. `expression`: the error is the whole statement. */
  owner: spanSchema
    .extend({
      kind: z.enum(["using", "expression", "declaration", "method", "return", "statement", "member"]),
      topLevel: z.boolean(),
      target: z.string().optional(),
    })
    .optional(),
  /** For an error on a variable's declaration: that, and its later uses. */
  mentions: z.array(spanSchema).optional(),
});
export type Diagnostic = z.infer<typeof diagnosticSchema>;

export const buildSchema = z.object({
  assembly: z.string().nullable(),
  docs: z.string().nullable(),
  diagnostics: z.array(diagnosticSchema),
});

const leafSchema = spanSchema.extend({
  kind: z.enum([
    "using",
    "attribute",
    "namespace",
    "interface",
    "type",
    "method",
    "constructor",
    "member",
    "variable",
    "statement",
    "incomplete",
    "empty",
  ]),
  names: z.array(z.string()),
  modifiers: z.array(z.string()),
  attributes: z.array(z.string()),
  /** Where the modifiers begin. */
  head: z.number(),
  generic: z.boolean(),
  parameters: z.array(z.object({ type: z.string(), optional: z.boolean(), receiver: z.boolean() })),
  returns: z.string(),
  bases: z.array(z.string()),
  hasBody: z.boolean(),
  /** Every name that it mentions. */
  uses: z.array(z.string()),
  /** For a file-scoped namespace: just after its semicolon. */
  bodyStart: z.number().optional(),
});
export type Item = z.infer<typeof leafSchema> & { members: Item[] };
const itemSchema: z.ZodType<Item> = leafSchema.extend({ members: z.lazy(() => z.array(itemSchema)) });

export const outlineSchema = z.object({
  items: z.array(itemSchema),
  errors: z.array(diagnosticSchema),
  tokens: z.number(),
  /** Identifiers and keywords. */
  words: z.array(z.string()),
  strings: z.array(z.string()),
  comments: z.array(spanSchema),
  directives: z.array(spanSchema),
  ellipses: z.array(spanSchema.extend({ before: z.string(), after: z.string() })),
  /** `open` is where the arguments begin. `statement` is set where the call is a statement of its own. */
  calls: z.array(
    spanSchema.extend({
      name: z.string(),
      receiver: z.string(),
      open: z.number(),
      inLoop: z.boolean(),
      statement: spanSchema.optional(),
    }),
  ),
});
export type Outline = z.infer<typeof outlineSchema>;

export const foundSchema = z.array(
  z.object({
    name: z.string(),
    kind: z.enum(["namespace", "type", "extension", "static"]),
    /** A namespace, or for a static method its class. */
    container: z.string(),
    arity: z.number(),
    assembly: z.string(),
  }),
);
export type NameMatch = z.infer<typeof foundSchema>[number];

export const valuesSchema = z.array(
  z.object({
    statement: spanSchema,
    variable: z.string().optional(),
    expression: spanSchema.optional(),
    /** A full name without type arguments, `array` or `enum`. */
    type: z.string(),
    element: z.string(),
    /** Written out in the source, so that printing it tells nothing. */
    literal: z.boolean(),
  }),
);
export type Value = z.infer<typeof valuesSchema>[number];

export const cutsSchema = z.array(
  spanSchema.extend({
    kind: z.enum(["declaration", "statement", "data", "construct", "dependency"]),
    keep: spanSchema.optional(),
  }),
);
export type Cut = z.infer<typeof cutsSchema>[number];
