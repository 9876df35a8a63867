import { listed, quote } from "../../platform/support/text.js";
import type { Finding } from "./finding.js";

const MAX_NAMED = 8;
const MAX_ALIKE = 10;

/** "`a`, `b` and 3 more". */
export function some(names: readonly string[]): string {
  const rest = names.length - MAX_NAMED;
  return listed([...names.slice(0, MAX_NAMED).map((name) => quote(name, 160)), ...(rest > 0 ? [`${rest} more`] : [])]);
}

/** The first of many findings, and one that counts the rest. */
export function capped(findings: Finding[], noun: string, most = MAX_ALIKE): Finding[] {
  const next = findings[most];
  if (!next || findings.length === most + 1) return findings;
  return [...findings.slice(0, most), { ...next, message: `There are ${findings.length - most} more ${noun}.` }];
}
