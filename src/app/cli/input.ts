// Reads INPUT: a Markdown body, a C# file, a GitHub issue as JSON, standard input, or an issue's address.
import { createReadStream } from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import * as z from "zod";
import { describeError, hasCode, InputError } from "../../platform/support/errors.js";
import { decodeText } from "../../report/decode.js";
import {
  githubIssueSchema,
  MAX_BODY_LENGTH,
  type Report,
  reportFromIssue,
  reportFromMarkdown,
} from "../../report/report.js";

// Room for the longest report in UTF-16 or as escaped JSON.
export const MAX_BYTES = 8 * MAX_BODY_LENGTH;

export async function readInput(input: string): Promise<Report> {
  if (/^https?:\/\//i.test(input)) return (await import("./issue-url.js")).fetchIssue(input);
  const name = input === "-" ? "Standard input" : input;
  const text = decodeText(await readAll(open(input), name), name);
  if (text.trim() === "") throw new InputError("empty-input", `${name} is empty.`);
  const extension = path.extname(input).toLowerCase();
  if (extension === ".jsonl") throw new InputError("bad-input", `${name} holds many issues.`, "Pass it with --batch.");
  if (extension === ".cs" || extension === ".csx") return { title: "", body: "", code: text };
  if (extension === ".json" || (input === "-" && /^\s*\{\s*"/.test(text))) return reportFromJson(text, name);
  // Piped text has no extension. With no heading, no fence and a last line that ends as C# does, it is C#.
  const isCode = input === "-" && !/^(#{1,6} |```|~~~)/m.test(text) && /[;}]\s*(\/\/.*)?$/.test(text.trimEnd());
  return isCode ? { title: "", body: "", code: text } : reportFromMarkdown(text);
}

export function reportFromJson(text: string, name: string): Report {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError("bad-json", `${name} is not JSON: ${describeError(error)}.`);
  }
  const issue = githubIssueSchema.safeParse(value);
  if (issue.success) return reportFromIssue(issue.data);
  throw new InputError(
    "bad-issue",
    `${name} is not a GitHub issue: ${z
      .prettifyError(issue.error)
      .replace(/✖ |\n\s*→/g, "")
      .replaceAll("\n", "; ")}.`,
  );
}

export function open(input: string): Readable {
  return input === "-" ? process.stdin : createReadStream(input);
}

export function explainReadError(error: unknown, name: string): unknown {
  const causes = {
    ENOENT: "does not exist",
    EISDIR: "is a folder",
    EACCES: "may not be read",
    ENOTDIR: "does not exist",
  };
  const cause = Object.entries(causes).find(([code]) => hasCode(error, code))?.[1];
  return cause ? new InputError("unreadable", `${name} ${cause}.`) : error;
}

async function readAll(stream: Readable, name: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_BYTES)
        throw new InputError("too-large", `${name} is too large: a report holds up to ${MAX_BODY_LENGTH} characters.`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw explainReadError(error, name);
  }
  return Buffer.concat(chunks);
}
