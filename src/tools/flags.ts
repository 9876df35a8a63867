// A tool's options as flags, the same in a comment and on the command line.
import { parseArgs } from "node:util";
import * as z from "zod";
import type { Tool } from "../features/tool.js";
import { InputError } from "../platform/support/errors.js";
import { kebabCase, nearest, quote } from "../platform/support/text.js";

export interface Flag {
  name: string;
  /** The option that it sets. `--no-run` turns `run` off. */
  option: string;
  kind: "switch" | "number" | "list" | "text";
  description: string;
  /** The flag is for the CLI only, such as a path on this machine. An option says so with `.meta({ local: true })`. */
  local: boolean;
}

const KINDS: Record<string, Flag["kind"]> = { boolean: "switch", integer: "number", number: "number", array: "list" };
const PLACEHOLDERS = { switch: "", number: "N", list: "LIST" };

/** The tool's flags. An option with no description gets none, and can be set only by a workflow. */
export function flagsOf(tool: Tool): Flag[] {
  return Object.entries(z.toJSONSchema(tool.input).properties ?? {}).flatMap(([name, schema]) =>
    typeof schema === "object" && schema.description
      ? [
          {
            name: `${schema.default === true ? "no-" : ""}${kebabCase(name)}`,
            option: name,
            kind: KINDS[`${schema.type}`] ?? "text",
            description: schema.description,
            local: schema.local === true,
          },
        ]
      : [],
  );
}

export function placeholderOf(flag: Flag): string {
  if (flag.kind !== "text") return PLACEHOLDERS[flag.kind];
  return /^(ref|base|head|good|bad)$/.test(flag.name)
    ? "REF"
    : /^(to|fork)$/.test(flag.name)
      ? "OWNER/NAME"
      : flag.name.toUpperCase();
}

export function flagValue(flag: Flag, text: string): unknown {
  if (flag.kind === "list")
    return text
      .split(",")
      .map((item) => item.trim())
      .filter((item) => item !== "");
  if (flag.kind !== "number") return text;
  if (text.trim() === "" || Number.isNaN(Number(text)))
    throw new InputError("bad-option", `${quote(`--${flag.name}`)} takes a number, not ${quote(text)}.`);
  return Number(text);
}

export function parseFlags(words: string[], flags: Flag[]): Record<string, unknown> {
  const options = Object.fromEntries(
    flags.map(({ name, kind }) => [name, { type: kind === "switch" ? "boolean" : "string" } as const]),
  );
  const values: Record<string, unknown> = {};
  for (const token of parseArgs({ args: words, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "option-terminator") continue;
    const word = token.kind === "option" ? token.rawName : token.value;
    const flag = token.kind === "option" ? flags.find(({ name }) => name === token.name) : undefined;
    if (!flag || token.kind !== "option") {
      const meant = nearest(
        word.replace(/^-+/, ""),
        flags.map(({ name }) => name),
      );
      throw new InputError(
        "bad-option",
        `${quote(word)} is not an option.`,
        meant && `Did you mean ${quote(`--${meant}`)}?`,
      );
    }
    if ((flag.kind === "switch") !== (token.value === undefined)) {
      throw new InputError("bad-option", `${quote(word)} ${flag.kind === "switch" ? "takes no" : "needs a"} value.`);
    }
    values[flag.option] =
      token.value === undefined ? flag.name === kebabCase(flag.option) : flagValue(flag, token.value);
  }
  return values;
}
