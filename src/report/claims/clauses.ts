// Splits a sentence, and then says for each clause whether it tells what happens or what should.
import { ownWords, splitAt } from "../sentences.js";
import type { ClaimRole } from "./expectation.js";
import { opposite } from "./expectation.js";

export interface Clause {
  text: string;
  /** Undefined for a condition, an explanation or a case that works. */
  role?: ClaimRole;
  /** Its own words gave it the role, and not merely the place where it stands. */
  marked: boolean;
  /** It is set against another clause, as in "4 instead of 5". */
  contrasted?: boolean;
}

const CONTRAST = "inste?a?d of|at the place of|rather than|as opposed to|and not(?! \\w+ (?:any|the|a)\\b)|in place of";
const CONDITION = "when(?:ever)?|if|because|since(?! \\S*\\d| \\.?net| upgrad| updat| mov)|unless|where|so that";
const RESULT_VERB = "throws|threw|fails|crashes|hangs|exits|returns|prints|gives|outputs|(?:i|we|you) (?:get|got|see)";
const BOUNDARY = new RegExp(
  [
    "; | [-–—]{1,2} ",
    `,? (?=\\(?(?:but|whereas|while|however|(?:al|even )?though|yet|${CONTRAST}|${CONDITION})\\b)`,
    `, (?=not |(?:and |as |which |so )?(?:it |that |this |i |we |(?:the|my) \\w+ )?(?:as |should|expect|want|actual|got\\b|now\\b|before\\b|used to|was |${RESULT_VERB}))`,
    `,? (?=and (?:then |now |it )?(?:never|no |should|expected|got\\b|i (?:expect|think)|${RESULT_VERB}))`,
    " (?=\\((?:should|expected|want|correct|not |was ))",
    // "True before, false now" and "3 on .NET 8 and 4 on .NET 9".
    "(?<=\\b(?:before|previously|earlier|debug|release|(?:net|core|on|in) ?\\d{1,2}(?:\\.\\d)?))(?:, |,? (?=and (?!\\S*\\d+(?:\\.\\d)?[ ,]*(?:$|\\.|and|it|is|are|both|all)|\\.net|later|newer|up|older|earlier)))(?=.*\\b(?:now|after|debug|release|(?:net|on|in) ?\\d))",
  ].join("|"),
  "gi",
);

const HOPED =
  "(?:i|we|you|one)(?:'d| would| did| was| were| am|'m| had| have)?(?: really| also| rather)? (?:expect(?:ed|ing)?|want(?:ed)?|hop(?:ed?|ing)|need(?:ed)?|a?wait(?:ed|ing)?(?= (?:for )?(?:an? )?\\W?\\w+Exception)|like|prefer|thought|assumed)";
const RIGHT =
  "(?:right|correct|proper|true|real|expected|desired|intended) (?:answer|value|result|output|one|behaviou?r|number|string|text)";
/** A wish is a construction, and never a lone word. */
const WISH = new RegExp(
  `\\b(?:sh?oul?d(?:n'?t)?|shuld|ought to|documented (?:to|as)|supposed to|meant to|(?:is|are|was|be) expected|expected to|${HOPED}|${RIGHT}|would be (?:nice|better|right|correct))\\b|^\\W*(?:but |and |when )?(?:expected|expecting|wanted|want)\\b|\\bexpected\\W*$`,
  "i",
);
/** Under a heading these are too weak, since messages and explanations have them too. */
const WEAK_WISH =
  /\b(must|needs? to|has to) (be|return|print|give|throw)|\bideally\b|\b(docs?|documentation|spec|rfc ?\d*) (says?|states?|promises?|requires?)|\baccording to\b|\b(correctly|properly)\b(?<!(not|n't|never) (\w+ )?\w+)|\b(is|are|which is) (right|correct)\b|\bcorrect\b(?<!not correct)/i;
const ADMITS_FACT =
  /^\W*(?:(?:but|however|yet|and),? )?(?:actual(?:ly)?|currently|instead(?! of)|in fact|(?:i|we) (?:actually |instead )?(?:get|got|see)|got)\b|^\W*(?:but|however|yet)\b.*\b(?:actually|currently|instead)\b/i;
export const COMPLAINT =
  /\b(wrong(ly)?|incorrect(ly)?|unexpected(ly)?|bug(gy)?|broken|surpris\w+|weird|strange|odd|mistaken(ly)?|bad|actual(ly)?|instead|but|however|yet|why|suddenly|now|(i|we) (get|got|see))\b|(not|n't) (correct|right|expected|what)|❌/i;
const WORKS =
  /\b(works?|worked|working|work-?around|(is|are|was) (fine|ok|okay)|as expected|fixes it|to fix|fixed by)\b/i;
const NOT_WORKING = /(not|n't|never|longer|stop\w*) (\w+ ){0,2}(work|as expected)/i;

export function isWish(text: string, underHeading: boolean): boolean {
  const words = ownWords(text).replace(/\b(as|than|not( what( i| we)?( was| is)?| as)?|un) ?expected\b/gi, "");
  return WISH.test(words) || (!underHeading && WEAK_WISH.test(words));
}

/** "It works with a list" describes a case that is not the bug. */
export function isControl(text: string): boolean {
  const words = ownWords(text);
  return WORKS.test(words) && !NOT_WORKING.test(words);
}

/** `heading` is the role of the section that the sentence stands in, where it has one. */
export function readClauses(sentence: string, heading?: ClaimRole): Clause[] {
  const pieces = split(sentence);
  const clauses: Clause[] = [];
  for (const text of pieces)
    clauses.push(
      roleOf(
        text,
        heading,
        clauses.findLast(({ role }) => role),
        clauses.at(-1)?.text,
      ),
    );
  for (const [index, clause] of clauses.entries()) {
    if (
      !new RegExp(`^\\(?(?:${CONTRAST}|not(?! (?:\\w+ )?(?:throw|fail|crash|hang|return|print)))\\b`, "i").test(
        clause.text,
      ) ||
      (index === 0 && /^not\b/i.test(clause.text))
    )
      continue;
    const main = clauses.slice(0, index).findLast(({ role }) => role) ?? clauses[index + 1];
    if (!main?.role) continue;
    const text = clause.text.replace(new RegExp(`^\\(?(?:${CONTRAST}|not)\\b ?`, "i"), "");
    clauses[index] = { text, role: opposite(main.role), marked: true, contrasted: true };
    main.contrasted = true;
  }
  return clauses;
}

function split(sentence: string): string[] {
  const pieces = splitAt(sentence, ownWords(sentence), BOUNDARY);
  // A clause that opens the sentence ends at its comma: "When it is empty, it throws", "Instead of 3 I get 4".
  const opening = new RegExp(`^(?:${CONTRAST}|${CONDITION}|(?:al|even )?though|while)\\b`, "i");
  return pieces.flatMap((piece, index) => {
    const cut =
      (index === 0 || /^but /i.test(piece)) && opening.test(piece.replace(/^but /i, ""))
        ? ownWords(piece)
            .slice(12)
            .search(/, | (?=(?:i|we|you) (?:get|got|see)\b|it (?:throws|returns|prints|gives))/i)
        : -1;
    return cut < 0 ? [piece] : [piece.slice(0, cut + 12), piece.slice(cut + 13).trim()];
  });
}

function roleOf(text: string, heading: ClaimRole | undefined, before: Clause | undefined, previous?: string): Clause {
  const words = ownWords(text);
  const wishes = isWish(text, heading !== undefined);
  const isCondition =
    new RegExp(`^\\(?(?:${CONDITION})\\b`, "i").test(words) &&
    !new RegExp(`\\b(?:${RESULT_VERB})\\b`, "i").test(before ? "" : words);
  if (isCondition && !(wishes && !/^(because|since|if)/i.test(words))) return { text, marked: false };
  if (heading === "expected")
    return ADMITS_FACT.test(words) && !wishes
      ? { text, role: "actual", marked: true }
      : { text, role: heading, marked: false };
  if (wishes) return { text, role: "expected", marked: true };
  if (/✅|✔/.test(words)) return { text, role: "expected", marked: true };
  if (isControl(text) || (/^and /i.test(words) && previous !== undefined && isControl(previous)))
    return { text, marked: false };
  // "It should be 3, as it is in the docs" goes on with the wish.
  if (
    before?.role === "expected" &&
    /^(and|as|which|so|like)\b/i.test(words) &&
    !COMPLAINT.test(words) &&
    !/\bgot\b/.test(words)
  )
    return { text, role: "expected", marked: false };
  return { text, role: "actual", marked: COMPLAINT.test(words) };
}
