// Sentences and clauses of prose in which inline code keeps its backticks.

/** Blanks what is between backticks, keeping the length, so that words in code are not read as prose. */
export function maskCode(text: string): string {
  return text.replace(/`[^`\n]*`/g, (code) => `\`${"_".repeat(code.length - 2)}\``);
}

/** Splits where `boundary` matches outside inline code. */
function splitProse(text: string, boundary: RegExp): string[] {
  const pieces: string[] = [];
  let start = 0;
  for (const match of maskCode(text).matchAll(boundary)) {
    pieces.push(text.slice(start, match.index));
    start = match.index + match[0].length;
  }
  return [...pieces, text.slice(start)].map((piece) => piece.trim()).filter((piece) => piece !== "");
}

export function sentencesOf(text: string): string[] {
  return splitProse(text, /(?<=[.!?])(?<!\b(?:e\.g|i\.e|vs|etc)\.) +(?=[A-Z`"(.])|\n/g);
}

export function clausesOf(sentence: string): string[] {
  return splitProse(
    sentence,
    /; |,? (?=(?:but|whereas|while|however|although|yet) )|, (?=(?:and |as |it |which )?(?:it |as |should|expected|actual|got))| (?=\((?:should|expected))/gi,
  );
}

export function inlineCode(text: string): string[] {
  return [...text.matchAll(/`([^`\n]+)`/g)].map((match) => match[1] ?? "");
}
