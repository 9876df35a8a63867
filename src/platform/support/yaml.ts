// YAML that people wrote, read against a schema, with every fault reported at once and by line.
import { LineCounter, parseDocument } from "yaml";
import * as z from "zod";
import { describeError } from "./errors.js";
import { firstLine, nearest, quote } from "./text.js";

export const MAX_YAML_LENGTH = 65_536;
// The parser compares each key of a map with every other.
const MAX_KEYS = 2000;
const MAX_PROBLEMS = 20;
// Text copied from a web page has these. They look like spaces, so the parser's own message would puzzle.
const NO_BREAK_SYNTAX = /^ *(- ?|[\w-]+:)?\u00a0/m;

export type Checked<T> = { value: T; problems?: undefined } | { value?: undefined; problems: string[] };

export function readYaml<T>(text: string, schema: z.ZodType<T>): Checked<T> {
  if (text.length > MAX_YAML_LENGTH)
    return { problems: [`The file has ${text.length} characters, and the limit is ${MAX_YAML_LENGTH}.`] };
  if ((text.match(/:(\s|$)/g)?.length ?? 0) > MAX_KEYS)
    return { problems: [`The file has more than ${MAX_KEYS} keys.`] };
  const lineCounter = new LineCounter();
  const lineOf = (offset: number): string => `Line ${Math.max(1, lineCounter.linePos(offset).line)}`;
  try {
    // The parser does not take a lone CR for a line's end.
    const source = text.replace(/\r(?!\n)/g, "\n");
    const document = parseDocument(source, { lineCounter, prettyErrors: false });
    if (document.errors.length > 0) {
      const odd = source.search(NO_BREAK_SYNTAX);
      if (odd >= 0) return { problems: [`${lineOf(odd)}: It has a no-break space where YAML needs a plain one.`] };
      return {
        problems: document.errors.slice(0, 10).map(({ pos, message }) => `${lineOf(pos[0])}: ${firstLine(message)}.`),
      };
    }
    const parsed = schema.safeParse(document.toJS({ maxAliasCount: 50 }) ?? {});
    if (parsed.success) return { value: parsed.data };
    function place(path: PropertyKey[]): string {
      const node = z.object({ range: z.array(z.number()) }).safeParse(document.getIn(path, true)).data;
      return node || path.length === 0 ? lineOf(node?.range[0] ?? 0) : place(path.slice(0, -1));
    }
    const problems = parsed.error.issues.slice(0, MAX_PROBLEMS).flatMap((issue) => {
      const name = (path: PropertyKey[]): string => (path.length > 0 ? quote(path.join(".")) : "the file");
      if (issue.code !== "unrecognized_keys") return [`${place(issue.path)}: ${name(issue.path)}: ${issue.message}.`];
      return issue.keys.slice(0, MAX_PROBLEMS).map((key) => {
        const meant = nearest(key, keysAt(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), issue.path));
        return `${place([...issue.path, key])}: ${name([...issue.path, key])} is not a setting.${meant ? ` Did you mean ${quote(meant)}?` : ""}`;
      });
    });
    return { problems: problems.slice(0, MAX_PROBLEMS) };
  } catch (error) {
    return { problems: [`The file cannot be read: ${firstLine(describeError(error))}.`] };
  }
}

function keysAt(schema: unknown, [first, ...rest]: PropertyKey[]): string[] {
  const { properties = {}, additionalProperties, items } = (schema ?? {}) as z.core.JSONSchema.JSONSchema;
  if (first === undefined) return Object.keys(properties);
  return keysAt(properties[String(first)] ?? items ?? additionalProperties, rest);
}
