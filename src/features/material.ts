// What a model is shown of a report, and which of the sentences that it writes are kept.

import { ModelFailed } from "../platform/model/model.js";
import { clip } from "../platform/support/text.js";
import type { Report } from "../report/report.js";
import { scan } from "../report/safety.js";

const MAX_REPORT_LENGTH = 40_000;
const MAX_TEXT_LENGTH = 3000;
const FIGURE = /\d+(?:[.,]\d+)*/g;
const WITHHELD = {
  "agent-instructions": "text that addresses an AI agent",
  vulnerability: "signs of being a security report",
  "hostile-code": "hostile code",
  attachment: undefined,
};

/** The report as JSON, so that its text cannot fake its own end. Throws for a report that no model may see. */
export function reportForModel(report: Report): string {
  const { title, body, code, comments = [] } = report;
  const why = scan(report, [code ?? "", ...comments].join("\n")).flatMap(({ kind }) => WITHHELD[kind] ?? [])[0];
  if (why) throw new ModelFailed(`it was not asked, since the report has ${why}`);
  const shown = {
    title,
    body: clip(body, MAX_REPORT_LENGTH),
    code: code && clip(code, MAX_REPORT_LENGTH),
    comments: clip(comments.join("\n\n"), MAX_REPORT_LENGTH / 2) || undefined,
  };
  return `The report:\n${JSON.stringify(shown)}`;
}

/** A model's text without the sentences that have a number which is in none of the sources. */
export function grounded(text: string, sources: unknown[]): string {
  const figures = JSON.stringify(sources).match(FIGURE) ?? [];
  // "8" and "8.0" stand for 8.0.34.
  const known = new Set(
    figures.flatMap((figure) => figure.split(".").map((_, at, all) => all.slice(0, at + 1).join("."))),
  );
  const holds = (sentence: string): boolean => (sentence.match(FIGURE) ?? []).every((figure) => known.has(figure));
  return clip(text, MAX_TEXT_LENGTH)
    .split(/\n\s*\n/)
    .map((paragraph) =>
      paragraph
        .split(/(?<=[.!?])\s+/)
        .filter(holds)
        .join(" ")
        .trim(),
    )
    .filter(Boolean)
    .join("\n\n");
}
