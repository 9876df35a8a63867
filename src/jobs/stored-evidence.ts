// What is kept of a job's results. A printing loop gives a mebibyte on every runtime, and a comment shows a few lines.

import { contentHash } from "../platform/support/hash.js";
import { toolNamed } from "../tools/registry.js";
import type { Results, StepResult } from "../tools/results.js";
import { MODEL, resultsSchema } from "../tools/results.js";

const MAX_BYTES = 256 * 1024;
/** The fields that hold what a program or a tool printed. Code and drafts are never shortened. */
const PRINTED = ["output", "detail", "stack", "message", "body", "text", "diff"];

/** Null where even the shortest form is too large. The job's next attempt then does the work again. */
export function storedForm(results: Results): Results | null {
  for (const length of [Infinity, 16_000, 4000, 1000]) {
    const short = results.map((result) =>
      result.tool === MODEL || toolNamed(result.tool).publication ? result : shortened(result, length),
    );
    if (Buffer.byteLength(JSON.stringify(short)) <= MAX_BYTES) return short;
  }
  return null;
}

function shortened(result: StepResult, length: number): StepResult {
  if (length === Infinity) return result;
  const cut = (key: string, value: unknown): unknown =>
    typeof value === "string" && value.length > length && PRINTED.includes(key) ? ends(value, length / 2) : value;
  return resultsSchema.element.parse(JSON.parse(JSON.stringify(result, cut)));
}

/** The hash keeps apart two outputs that differ only in what is left out. */
function ends(text: string, each: number): string {
  const left = `${text.length - 2 * each} characters are left out (${contentHash(text).slice(0, 8)})`;
  return `${text.slice(0, each)}\n[${left}]\n${text.slice(-each)}`;
}
