// What the pages of all diagnostics share.

import type { KeptFile } from "../../platform/cache/kept-files.js";
import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { byteSize } from "../../platform/support/amounts.js";
import { firstLine, quote } from "../../platform/support/text.js";
import type { RunFacts } from "./observe.js";
import type { BaseEvidence } from "./subject.js";

export function notRunPage(evidence: BaseEvidence): Page {
  return [{ kind: "finding", strong: "No result.", rest: evidence.reason ?? "" }, ...subjectFold(evidence)];
}

/** A table cut to `most` rows, with a last row that says how many more there are. */
export function shortTable(head: string[], rows: string[][], most: number): Element[] {
  const more =
    rows.length > most ? [head.map((_, column) => (column === 0 ? `and ${rows.length - most} more` : ""))] : [];
  return when(rows.length > 0, { kind: "table", head, rows: [...rows.slice(0, most), ...more] });
}

export function listOf(items: string[]): Element[] {
  return when(items.length > 0, { kind: "list", items });
}

export function foldOf(title: string, body: Element[]): Element[] {
  return when(body.length > 0, { kind: "fold", title, body });
}

/** How a run ended, where that is worth a sentence. */
export function endingOf({ outcome, exception, detail }: RunFacts): string | undefined {
  if (outcome === "ok") return detail && `${detail.replace(/^./, (letter) => letter.toUpperCase())}.`;
  if (outcome === "timeout") return "It was still running at the time limit, and was stopped there.";
  if (outcome === "output-limit") return "It was stopped when its logs and output reached the size limit.";
  if (exception) return `It ended with an unhandled ${quote(exception.type)}: ${quote(exception.message || " ", 160)}`;
  return outcome === "crash"
    ? `It crashed: ${quote(firstLine(detail ?? ""), 160)}`
    : `The sandbox stopped it (${outcome}).`;
}

export function testsLine({ tests }: BaseEvidence): string[] {
  if (!tests) return [];
  const filter = tests.filter ? `, filtered by ${quote(tests.filter)}` : "";
  return [`It ran ${quote(tests.project, 200)} at ${quote(tests.commit.slice(0, 10))}${filter}.`];
}

export function subjectFold({ program, repairs }: BaseEvidence, run?: RunFacts | null): Element[] {
  return [
    ...foldOf("Output", when(run?.output.trim(), { kind: "code", text: run?.output ?? "" })),
    ...foldOf("Program", when(program, ...listOf(repairs), { kind: "code", text: program ?? "", language: "csharp" })),
  ];
}

/** The page never shows a file's path on this machine. The CLI prints that among its progress lines. */
export function filesFold(files: KeptFile[]): Element[] {
  const label = ({ name, bytes }: KeptFile): string => `${name} (${byteSize(bytes)})`;
  const body: Element[] = files.some(({ url }) => url)
    ? files.flatMap((file) => (file.url ? [{ kind: "link", text: label(file), url: file.url }] : []))
    : [
        ...listOf(files.map((file) => quote(label(file)))),
        ...when(!files[0]?.path, text("There are no links, since the operator has not set `REPROBOT_PUBLIC_URL`.")),
      ];
  return files[0] ? foldOf(`Files, kept until ${files[0].expires.slice(0, 10)}`, body) : [];
}
