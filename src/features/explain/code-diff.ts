// A diff of two decompilations of a method, without what differs only because things were numbered anew.
import { structuredPatch } from "diff";

const MAX_LINES = 80;
// The decompiler's names for locals and labels, and the compiler's for what it generates.
const NUMBERED = /\b([a-z][A-Za-z]*)\d+\b|\b(?:end_)?IL_[\da-f]{4}(?:_\d+)?\b|(?<=__|\|)\d+(?:_\d+)?/g;

/** Empty where they say the same. */
export function codeDiff(before: string, after: string): string {
  const [older = [], newer = []] = [before, after].map((code) =>
    code
      .replaceAll("\t", "    ")
      .replace(/\[Nullable(Context)?\(.*?\)\] ?/g, "")
      .split(/\r?\n/)
      .filter((line) => line.trim() !== "" && !/^(using [\w.]+;|\[.*\]|\s*\/\/IL_.*)$/.test(line)),
  );
  const plain = (lines: string[]): string => lines.map((line) => `${line.trim().replace(NUMBERED, "$1")}\n`).join("");
  const { hunks } = structuredPatch("", "", plain(older), plain(newer), "", "", { context: 3 });
  const lines = hunks.flatMap(({ oldStart, newStart, lines: marks }) => {
    let [from, to] = [oldStart - 1, newStart - 1];
    const shown = marks.map(([mark]) => {
      if (mark === "-") return `-${older[from++]}`;
      if (mark === " ") from++;
      return `${mark}${newer[to++]}`;
    });
    return [`@@ ${oldStart > 1 ? (newer[0] ?? "").trim() : ""}`.trim(), ...shown];
  });
  return [
    ...lines.slice(0, MAX_LINES),
    ...(lines.length > MAX_LINES ? [`(${lines.length - MAX_LINES} more lines)`] : []),
  ].join("\n");
}
