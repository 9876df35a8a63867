// What the compiler host says about a program's statements.
import * as z from "zod";
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { CompileRequest } from "../../../platform/compiler/compiler-protocol.js";

const span = z.object({ start: z.number(), end: z.number() });

const callSchema = span.extend({
  name: z.string(),
  type: z.string(),
  /** The call is a statement of its own. */
  statement: z.boolean(),
  /** Where the object that it works on is declared. */
  subject: z.number().optional(),
  /** The parts of its arguments that do work. */
  computed: z.array(span),
});
export type Call = z.infer<typeof callSchema>;

const plainSchema = span.extend({
  /** The statement holds other statements. */
  compound: z.boolean(),
  returns: z.boolean(),
  /** The members of Stopwatch, DateTime and Environment that the statement reads the time with. */
  clock: z.array(z.string()),
  awaits: z.boolean(),
  /** Local variables that are declared elsewhere. */
  uses: z.array(z.string()),
  /**
   * The variables that it declares. A `Span<T>` is neither `keepable` as a type argument nor `capturable` by a lambda.
   */
  declares: z.array(
    z.object({ name: z.string(), constant: z.boolean(), keepable: z.boolean(), capturable: z.boolean() }),
  ),
  calls: z.array(callSchema),
  /** Results that nothing reads. */
  discards: z.array(z.object({ whole: span, value: span })),
});
export type Statement = z.infer<typeof plainSchema> & { loop?: { body: Statement[]; repeats: boolean } };
const statementSchema: z.ZodType<Statement> = plainSchema.extend({
  loop: z.lazy(() => z.object({ body: z.array(statementSchema), repeats: z.boolean() })).optional(),
});

const blockSchema = z.object({
  /** The block is the body of the entry point. */
  main: z.boolean(),
  /** How many places call its method. */
  callers: z.number(),
  statements: z.array(statementSchema),
});
export type StatementBlock = z.infer<typeof blockSchema>;

export function readBlocks(compiler: Compiler, request: CompileRequest): Promise<StatementBlock[]> {
  return compiler.ask({ op: "timing", ...request }, z.array(blockSchema));
}

export function isPrint({ type, name }: Call): boolean {
  return (/^(Console|Debug|Trace)$/.test(type) && /^(Write|Print)/.test(name)) || type === "ReproPrinter";
}

/** A statement that only shows what was worked out before it. */
export function onlyPrints({ calls, compound, start }: Statement): boolean {
  return !compound && calls.some((call) => call.start === start && isPrint(call) && call.computed.length === 0);
}
