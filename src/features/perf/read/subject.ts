// What a report offers to measure, before anything is built.
import type { Compiler } from "../../../platform/compiler/compiler.js";
import { readDocument } from "../../../report/document.js";
import { isBugReport } from "../../../report/kind.js";
import type { Report } from "../../../report/report.js";
import type { Refusal } from "../benchmark.js";
import type { Reported } from "../evidence.js";
import { readAutofiler } from "./autofiler.js";
import { type BenchmarkSource, sourcesOf } from "./sources.js";
import { isAboutSpeed, onlyDocuments } from "./topic.js";

export const NO_CODE =
  "There is no code to measure. Give a BenchmarkDotNet class, a Stopwatch loop or a few statements.";
export const ONLY_DOCUMENTS: Refusal = { status: "not-applicable", reason: "Only documentation is changed." };

export async function readSubject(
  report: Report,
  compiler: Compiler,
): Promise<Refusal | { reported: Reported } | { sources: BenchmarkSource[] }> {
  if (onlyDocuments(report.paths ?? [])) return ONLY_DOCUMENTS;
  const document = readDocument(report);
  const reported = report.code === undefined ? readAutofiler(report) : undefined;
  if (reported) return { reported };
  // Code that comes with the command, or with no words around it, is there to be measured.
  const wordless = document.title === "" && document.parts.every(({ kind }) => kind === "block");
  const asked = report.code !== undefined || wordless || isAboutSpeed(report, document);
  const isBug = isBugReport(document);
  const found = await sourcesOf(compiler, document, report.code);
  const sources = found.filter(({ kind }) => asked || kind === "class" || (kind === "stopwatch" && !isBug));
  if (sources.length > 0) return { sources };
  if (asked || report.paths) return { status: "no-benchmark", reason: NO_CODE };
  return {
    status: "not-applicable",
    reason: `${isBug ? "This is a functional bug: it" : "The report"} says nothing of speed or allocations.`,
  };
}
