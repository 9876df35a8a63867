import * as z from "zod";
import { InputError } from "../platform/support/errors.js";
import { proposedSchema } from "./claims/expectation.js";

/** Four times what GitHub lets an issue hold, which leaves room for files. */
export const MAX_BODY_LENGTH = 262_144;

export const correctionsSchema = z.object({ expected: z.string().optional(), actual: z.string().optional() });
export type Corrections = z.infer<typeof correctionsSchema>;

/** What a person wrote, wherever it came from. */
export const reportSchema = z.object({
  title: z.string(),
  /** Markdown. */
  body: z.string(),
  /** The author's later comments, oldest first. The code is sometimes there. */
  comments: z.array(z.string()).optional(),
  /** The last comments by the repository's members. */
  feedback: z.array(z.string()).optional(),
  /** A maintainer's words on what should happen and what does. Each replaces what the report says of that. */
  corrections: correctionsSchema.optional(),
  /** A model's reading of the report. */
  proposed: z.array(proposedSchema).max(20).optional(),
  /** C# that was given outright. It is run in place of any code in the body. */
  code: z.string().optional(),
  /** Files that belong to it, in base64 by their paths. `origin` completes "It is from …". */
  attachment: z.object({ origin: z.string(), files: z.record(z.string(), z.string()) }).optional(),
  /** For a pull request, the issues that it closes. */
  closes: z
    .array(
      z.object({
        number: z.number(),
        title: z.string(),
        body: z.string(),
        createdAt: z.number().optional(),
        corrections: correctionsSchema.optional(),
      }),
    )
    .optional(),
  number: z.number().optional(),
  url: z.string().optional(),
  /** Milliseconds since 1970. */
  createdAt: z.number().optional(),
  closed: z.boolean().optional(),
  labels: z.array(z.string()).optional(),
  /** Only a pull request has these: the files that it changes. */
  paths: z.array(z.string()).optional(),
});
export type Report = z.infer<typeof reportSchema>;

/** The part of GitHub's issue that makes a report. */
export const githubIssueSchema = z.object({
  number: z.number().int().optional(),
  title: z.string(),
  body: z.string().nullish(),
  html_url: z.string().optional(),
  state: z.string().optional(),
  created_at: z
    .string()
    .refine((text) => !Number.isNaN(Date.parse(text)), "expected a date such as 2024-01-31T12:00:00Z")
    .nullish(),
  labels: z.array(z.union([z.string(), z.object({ name: z.string().optional() })]).nullable()).nullish(),
  pull_request: z.unknown().optional(),
});

type GitHubIssue = z.infer<typeof githubIssueSchema>;

export function labelNames({ labels }: GitHubIssue): string[] {
  return (labels ?? []).flatMap((label) => (typeof label === "string" ? label : (label?.name ?? [])));
}

export function reportFromIssue(issue: GitHubIssue): Report {
  return {
    title: issue.title,
    body: issue.body ?? "",
    number: issue.number,
    url: issue.html_url,
    createdAt: issue.created_at ? Date.parse(issue.created_at) : undefined,
    closed: issue.state?.toLowerCase() === "closed",
    labels: labelNames(issue),
    paths: issue.pull_request ? [] : undefined,
  };
}

/** A first line `# …` is the title. */
export function reportFromMarkdown(text: string): Report {
  const heading = /^\s*#[^\S\r\n]+([^\r\n]*)/.exec(text);
  return { title: heading?.[1]?.trim() ?? "", body: text.slice(heading?.[0].length ?? 0) };
}

export function checkSize(report: Report): void {
  const length = [report.title, report.body, report.code ?? ""].join("").length;
  if (length <= MAX_BODY_LENGTH) return;
  throw new InputError("too-large", `The report has ${length} characters, and the limit is ${MAX_BODY_LENGTH}.`);
}

/** For work that is about a repository alone. */
export const NO_REPORT: Report = { title: "", body: "" };

/** An empty text takes an earlier correction back. */
export function corrected(before: Corrections | undefined, { expected, actual }: Corrections): Corrections {
  return { expected: expected ?? before?.expected, actual: actual ?? before?.actual };
}

export function withAttachment(report: Report, files: Map<string, Buffer>, origin: string): Report {
  const encoded = Object.fromEntries([...files].map(([name, content]) => [name, content.toString("base64")]));
  const earlier = report.attachment;
  return {
    ...report,
    attachment: {
      origin: earlier ? `${earlier.origin} and ${origin}` : origin,
      files: { ...earlier?.files, ...encoded },
    },
  };
}

/** The text of its attached project files, which is where packages and ways of publishing are named. */
export function projectText({ attachment }: Report): string {
  return Object.entries(attachment?.files ?? {})
    .filter(([name]) => /proj$|\.props$/i.test(name))
    .map(([, content]) => Buffer.from(content, "base64").toString())
    .join("\n");
}
