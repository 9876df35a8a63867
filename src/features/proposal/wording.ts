import { listed, quote } from "../../platform/support/text.js";
import type { Finding } from "./finding.js";

const MOST_NAMED = 8;
const MOST_ALIKE = 10;

/** "`a`, `b` and 3 more". */
export function some(names: readonly string[]): string {
  const rest = names.length - MOST_NAMED;
  return listed([...names.slice(0, MOST_NAMED).map((name) => quote(name, 160)), ...(rest > 0 ? [`${rest} more`] : [])]);
}

/** The first of many findings, and one that counts the rest. */
export function capped(findings: Finding[], noun: string): Finding[] {
  const next = findings[MOST_ALIKE];
  if (!next || findings.length === MOST_ALIKE + 1) return findings;
  return [
    ...findings.slice(0, MOST_ALIKE),
    { ...next, message: `There are ${findings.length - MOST_ALIKE} more ${noun}.` },
  ];
}
