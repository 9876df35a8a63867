// Reads INPUT: a Markdown body, a C# file, a GitHub issue as JSON, standard input, or an issue's address.
import { createReadStream, statSync } from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import * as z from "zod";
import { describeError, hasCode, InputError } from "../../platform/support/errors.js";
import { readSaved } from "../../platform/support/saved-files.js";
import { plural, quote } from "../../platform/support/text.js";
import { decodeText } from "../../report/decode.js";
import {
  githubIssueSchema,
  MAX_BODY_LENGTH,
  NO_REPORT,
  type Report,
  reportFromIssue,
  reportFromMarkdown,
  withAttachment,
} from "../../report/report.js";

// Room for the longest report in UTF-16 or as escaped JSON.
export const MAX_BYTES = 8 * MAX_BODY_LENGTH;

export async function readInput(input: string): Promise<Report> {
  if (/^https?:\/\//i.test(input)) return (await import("./issue-url.js")).fetchIssue(input);
  if (/\.(zip|fsx?|vb)$/i.test(input) || statSync(input, { throwIfNoEntry: false })?.isDirectory())
    return withSaved(NO_REPORT, input);
  const name = input === "-" ? "Standard input" : input;
  const text = decodeText(await readAll(open(input), name), name);
  if (text.trim() === "") throw new InputError("empty-input", `${name} is empty.`);
  const extension = path.extname(input).toLowerCase();
  if (extension === ".jsonl") throw new InputError("bad-input", `${name} holds many issues.`, "Pass it with --batch.");
  if (extension === ".cs" || extension === ".csx") return { title: "", body: "", code: text };
  if (extension === ".json" || (input === "-" && /^\s*(\[\s*)?\{\s*"/.test(text))) return reportFromJson(text, name);
  // Piped text has no extension. With no heading, no fence and a last line that ends as C# does, it is C#.
  const isCode = input === "-" && !/^(#{1,6} |```|~~~)/m.test(text) && /[;}]\s*(\/\/.*)?$/.test(text.trimEnd());
  return isCode ? { title: "", body: "", code: text } : reportFromMarkdown(text);
}

export async function withSaved(report: Report, place: string): Promise<Report> {
  const files = await readSaved(place).catch((error: unknown) => Promise.reject(explainReadError(error, place)));
  if (files.size === 0) throw new InputError("empty-input", `${place} has no files.`);
  return withAttachment(report, files, quote(path.basename(path.resolve(place))));
}

export function parseJsonInput(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError("bad-json", `${name} is not JSON: ${describeError(error)}.`);
  }
}

// What `gh issue view --json` and `gh issue list --json` call some of the fields.
const author = z.object({ login: z.string() }).nullish();
const ghSchema = z.looseObject({
  createdAt: z.unknown().optional(),
  url: z.string().optional().catch(undefined),
  closed: z.boolean().optional().catch(undefined),
  author: author.catch(undefined),
  comments: z
    .array(z.object({ author, body: z.string() }))
    .optional()
    .catch(undefined),
});

export function reportFromJson(text: string, name: string): Report {
  const given = parseJsonInput(text, name);
  if (Array.isArray(given) && given.length !== 1)
    throw new InputError("bad-input", `${name} holds ${plural(given.length, "issue")}.`, "Pass it with --batch.");
  const value: unknown = Array.isArray(given) ? given[0] : given;
  const gh = ghSchema.safeParse(value).data;
  // In GitHub's own JSON, `url` is an address of its API.
  const page = gh?.url?.includes("/repos/") ? undefined : gh?.url;
  const issue = githubIssueSchema.safeParse(
    gh ? { created_at: gh.createdAt, html_url: page, state: gh.closed ? "closed" : undefined, ...gh } : value,
  );
  const comments = gh?.comments
    ?.filter((comment) => comment.author?.login === gh.author?.login)
    .map(({ body }) => body);
  if (issue.success) return { ...reportFromIssue(issue.data), ...(comments?.length && { comments }) };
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
