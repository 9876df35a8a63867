// The code in a report that could be measured, best first.

import { readCodeBlocks, readGivenCode } from "../../../engine/workloads/read/blocks.js";
import { candidatesOf } from "../../../engine/workloads/read/candidates.js";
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
  if (code !== undefined) {
    const given = await readGivenCode(compiler, code);
    return given.outline.items.length > 0 ? [{ kind: kindOf([given]), snippets: [given] }] : [];
  }
  const blocks = await readCodeBlocks(compiler, document);
  // For a repro, code after "faster" or under "Regression?" is only the control. A benchmark counts wherever it stands.
  const neutral = blocks.map((one) =>
    kindOf([one]) === "statements" ? one : { ...one, block: { ...one.block, section: "repro" as const, leadIn: "" } },
  );
  const sources = candidatesOf(neutral).flatMap(({ snippets, root }): BenchmarkSource[] => [
    { kind: kindOf(snippets), snippets },
    // A name in common does not prove that two blocks belong together.
    ...(root && snippets.length > 1 ? [{ kind: kindOf([root]), snippets: [root] }] : []),
  ]);
  return sources.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

function kindOf(snippets: Snippet[]): BenchmarkSource["kind"] {
  if (snippets.some(({ outline }) => hasBenchmark(outline.items))) return "class";
  return snippets.some(({ outline }) => outline.words.includes("Stopwatch")) ? "stopwatch" : "statements";
}
