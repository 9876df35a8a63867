// Sentences and clauses of prose in which inline code keeps its backticks.

/** Blanks what is between backticks, keeping the length, so that words in code are not read as prose. */
export function maskCode(text: string): string {
  return text.replace(/`[^`\n]*`/g, (code) => `\`${"_".repeat(code.length - 2)}\``);
}

/** The crash, and not the website of that name. */
export const STACK_OVERFLOW =
  /(?<!\b(?:on|from) \[?)\bstack ?overflow(?!\.com|\]| (?:post|question|answer|thread|user)s?\b)|\bStackOverflowException/i;
const QUOTED = /(?<!\w)"[^"\n]{0,400}"(?!\w)|(?<!\w)'[^'\n]{1,300}'(?!\w)/g;
const MESSAGE = /(?<=Exception\W{0,3}: |\b(?:saying|(?:the |with |error )message(?: is)?:?|complain(?:s|ing)) ).+/i;

/** Blanks code, quotations and an exception's message, keeping the length, so that their words count for nothing. */
export function ownWords(text: string): string {
  const blank = (found: string): string => `"${"_".repeat(Math.max(0, found.length - 2))}"`.slice(0, found.length);
  return maskCode(text)
    .replace(QUOTED, blank)
    .replace(MESSAGE, (message) => {
      // An unquoted message runs to the end of the sentence, unless the reporter goes on.
      const end = /^["`]/.test(message)
        ? 0
        : message.search(/,? (?:instead of|but (?:i|it|should)|when it should)\b|$/i);
      return "_".repeat(end) + message.slice(end);
    });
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
