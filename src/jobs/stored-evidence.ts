// Shortens a job's results before they are stored. A loop can print a mebibyte on every runtime, and a comment shows
// only a few lines.

import { contentHash } from "../platform/support/hash.js";
import { toolNamed } from "../tools/registry.js";
import type { Results, StepResult } from "../tools/results.js";
import { MODEL, resultsSchema, UNKEPT } from "../tools/results.js";

const MAX_BYTES = 256 * 1024;
/** The fields that hold what a program or a tool printed. Code and drafts are never shortened. */
const PRINTED = ["output", "detail", "stack", "message", "body", "text", "diff"];

export function storedForm(results: Results): Results | typeof UNKEPT {
  const isDraft = ({ tool }: StepResult): boolean => tool !== MODEL && toolNamed(tool).publication !== undefined;
  const room = results.some(isDraft) ? 3 * MAX_BYTES : MAX_BYTES;
  for (const length of [Infinity, 16_000, 4000, 1000]) {
    const short = results.map((result) => (isDraft(result) ? result : shortened(result, length)));
    if (Buffer.byteLength(JSON.stringify(short)) <= room) return short;
  }
  return UNKEPT;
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
