// Whether a report is about speed at all.
import { type Document, proseOf } from "../../../report/document.js";
import { isBugReport } from "../../../report/kind.js";
import type { Report } from "../../../report/report.js";

const SPEED =
  /\b(perf|performan(ce|t)|slow(er|ly|ness|down|s|est)?|fast(er|est)?|quicker|speed(s|up)?|throughput|latency|overhead|(in)?efficien\w+|benchmarks?|expensive|quadratic|allocations|allocates (more|less|an?|\d+)|(high|more|100%) cpu|cpu (time|usage)|times as long|twice as long|takes (\w+ ){0,2}(long(er)?|\d[\d.,]* ?(ms|s|seconds|minutes)))\b/gi;
const NOT_SPEED = /\b(fail|fails|failing)[- ]?fast\b|\b(fast|slow)[- ]path\b|\bperformance ?counters?\b|`[^`\n]*`/gi;
const LABEL = /\bperf(ormance)?\b/i;
const DOCUMENT =
  /\.(md|markdown|rst|adoc|png|jpe?g|gif|svg)$|^(docs?|documentation)\/|(^|\/)(readme|licen[sc]e|notice|changelog|authors|codeowners)(\.txt)?$/i;

export function isAboutSpeed(report: Report, document: Document): boolean {
  const count = (text: string): number => text.replace(NOT_SPEED, " ").match(SPEED)?.length ?? 0;
  if (report.labels?.some((label) => LABEL.test(label)) || count(document.title) > 0) return true;
  // A bug report may mention speed in passing, as in "it fails on a slow disk".
  const prose = proseOf(document, "description", "actual", "expected", "regression", "other");
  return (
    count(prose) >=
    (isBugReport(document) && /\w(Exception|Error)\b|\b(throws?|crash\w*)\b/.test(`${document.title} ${prose}`) ? 2 : 1)
  );
}

export function onlyDocuments(paths: string[]): boolean {
  return paths.length > 0 && paths.every((file) => DOCUMENT.test(file));
}
