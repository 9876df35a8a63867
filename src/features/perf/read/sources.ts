// The code in a report that could be measured, best first.

import { readCode } from "../../../engine/workloads/reading.js";
import type { Snippet } from "../../../engine/workloads/repair/tidy.js";
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Document } from "../../../report/document.js";
import { hasBenchmark } from "../class-repairs.js";

const KINDS = ["class", "stopwatch", "statements"] as const;

export interface BenchmarkSource {
  kind: (typeof KINDS)[number];
  snippets: Snippet[];
}

export async function sourcesOf(compiler: Compiler, document: Document, code?: string): Promise<BenchmarkSource[]> {
  // A repro ignores code after "faster" or under "Regression?" as a control, but a benchmark counts anywhere.
  const { candidates } = await readCode(compiler, document, code, (one) =>
    kindOf([one]) === "statements" ? one : { ...one, block: { ...one.block, section: "repro", leadIn: "" } },
  );
  const sources = candidates.flatMap(({ snippets, root }): BenchmarkSource[] => [
    { kind: kindOf(snippets), snippets },
    // The main block is also offered alone, since a shared name does not prove that two blocks belong together.
    ...(root && snippets.length > 1 ? [{ kind: kindOf([root]), snippets: [root] }] : []),
  ]);
  return sources.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

function kindOf(snippets: Snippet[]): BenchmarkSource["kind"] {
  if (snippets.some(({ outline }) => hasBenchmark(outline.items))) return "class";
  return snippets.some(({ outline }) => outline.words.includes("Stopwatch")) ? "stopwatch" : "statements";
}
