// Turns a `diff` block into the code after it and the code before it.

export interface SketchBlock {
  text: string;
  /** In a diff, the indexes of the marked lines, from 0. The others are context. */
  added?: number[];
}

const HEADER = /^(diff --git |index [\da-f]+\.\.|(---|\+\+\+) (\S+\/\S+|\S+\.cs)|@@ .*@@)/;

/** `replaced` marks the minus lines. A C# block may be a diff too, and a diff may mark nothing. */
export function undiff({ language, text }: { language: string; text: string }): {
  after: SketchBlock;
  replaced?: SketchBlock;
} {
  const lines = text
    .replace(/[\u200b\ufeff]/g, "")
    .split("\n")
    .map((line) => (HEADER.test(line) ? "" : line));
  const isDiff = language === "diff" || lines.some((line) => /^\s?\+\s*(public|protected|namespace|\[)/.test(line));
  // An indented + or - is a mark only before a declaration. Elsewhere it is an operator that continues an expression.
  const marks = lines.map((line) =>
    isDiff
      ? (/^([+-])/.exec(line) ?? /^\s+([+-])\s*(?=public|protected|\[|\/\/|[{}]|\w+( =.*)?,?\s*$)/.exec(line))?.[1]
      : undefined,
  );
  if (!marks.some(Boolean)) return { after: { text: lines.join("\n") } };
  function side(own: string): SketchBlock {
    const kept = lines.map((line, index) =>
      marks[index] === undefined ? line : marks[index] === own ? line.replace(/[+-]+/, " ") : "",
    );
    return { text: kept.join("\n"), added: marks.flatMap((mark, index) => (mark === own ? [index] : [])) };
  }
  return { after: side("+"), replaced: marks.includes("-") ? side("-") : undefined };
}
