// Sentences and clauses of prose in which inline code keeps its backticks.

/** Blanks what is between backticks, keeping the length, so that words in code are not read as prose. */
export function maskCode(text: string): string {
  return text.replace(/`[^`\n]*`/g, (code) => `\`${"_".repeat(code.length - 2)}\``);
}

/** Splits where `boundary` matches in `masked`, which is the text with some parts blanked. */
export function splitAt(text: string, masked: string, boundary: RegExp): string[] {
  const pieces: string[] = [];
  let start = 0;
  for (const match of masked.matchAll(boundary)) {
    pieces.push(text.slice(start, match.index));
    start = match.index + match[0].length;
  }
  return [...pieces, text.slice(start)].map((piece) => piece.trim()).filter((piece) => piece !== "");
}

export function sentencesOf(text: string): string[] {
  const masked = maskCode(text).replace(
    /(?<!\w)"[^"\n]{1,400}"/g,
    (quoted) => `"${"_".repeat(quoted.length - 3)}${quoted.slice(-2)}`,
  );
  return splitAt(
    text,
    masked,
    /(?<=[.!?]"?)(?<!\b(?:e\.g|i\.e|vs|etc|approx|incl|resp|ex|cf)\.|\.\.) +(?=[A-Z`"(.]|[a-z]+ )|\n/g,
  );
}

export function clausesOf(sentence: string): string[] {
  return splitAt(
    sentence,
    maskCode(sentence),
    /; |,? (?=(?:but|whereas|while|however|although|yet) )|, (?=(?:and |as |it |which )?(?:it |as |should|expected|actual|got))| (?=\((?:should|expected))/gi,
  );
}

export function inlineCode(text: string): string[] {
  return [...text.matchAll(/`([^`\n]+)`/g)].map((match) => match[1] ?? "");
}
