// What an issue is searched by. Titles, API names, exception messages and stack frames count for more than the rest.
import { framesIn, printedExceptions, withoutFrames } from "../../../report/claims/traces.js";
import {
  type Bag,
  cachedTerms,
  count,
  countTerms,
  detach,
  type IssueText,
  isIdentifier,
  plainBody,
  splitCode,
  tokensOf,
} from "../../../report/words.js";

const WEIGHTS = { title: 3, api: 1, message: 1, frame: 1, log: 0.5 };
const TOP_FRAMES = 5;
const GIST = 600;

export function searchTerms({ title, body }: IssueText): Bag {
  const bag: Bag = new Map();
  const text = plainBody(body).replace(/^#{1,4} .*$/gm, "");
  const { prose, code } = splitCode(withoutFrames(text));
  countTerms(bag, title, WEIGHTS.title);
  countTerms(bag, prose, 1);
  countTerms(bag, code, WEIGHTS.log);
  for (const token of tokensOf(`${title}\n${prose}`).filter(isIdentifier))
    count(bag, cachedTerms(token)[0] ?? "", WEIGHTS.api);
  if (!text.includes("Exception")) return bag;
  for (const { message = "" } of printedExceptions(text).slice(0, 3)) countTerms(bag, message, WEIGHTS.message);
  for (const frame of framesIn(text).slice(0, TOP_FRAMES))
    count(bag, frame.split(".").slice(-2).join(".").toLowerCase(), WEIGHTS.frame);
  return bag;
}

/** The title and the opening of the body: what the sentence model reads. */
export function gistOf({ title, body }: IssueText): string {
  const opening = plainBody(body)
    .replace(/^#{1,4} .*$|https?:\S+|```\w*/gm, " ")
    .replace(/\s+/g, " ");
  return detach(`${title}. ${opening}`.slice(0, GIST));
}
