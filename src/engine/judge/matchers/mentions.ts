import { firstLine, hasToken, quote } from "../../../platform/support/text.js";
import { plainQuotes } from "../../../report/decode.js";
import type { SeenRun } from "../seen.js";
import { plainMessage } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { DETAIL, matched, UNKNOWN } from "./match.js";

const SHORTEST = 20;

/** Whether the report's words hold the run's own message. They can match, but their absence tells nothing. */
export function matchMentions({ text }: CheckOf<"mentions">, { traces, lines, draft }: SeenRun): Match {
  const said = plainMessage(text);
  const quotations = [...plainQuotes(text).matchAll(/["`]([^"`\n]{15,400})["`]/g)]
    .map(([, inner = ""]) => plainMessage(inner))
    .filter((inner) => inner.split(" ").length >= 3);
  for (const { type, message = "" } of traces.flatMap(({ chain }) => chain)) {
    const own = plainMessage(firstLine(message));
    const opening = own.split(/\. | \(parameter/, 1)[0] ?? "";
    const isQuoted =
      (opening.length >= SHORTEST && said.includes(opening)) || quotations.some((quotation) => own.includes(quotation));
    // The reporter's own types have other names than the repro's.
    const words = own.match(/[a-z]{3,}/g) ?? [];
    const isNearly =
      words.length >= 8 &&
      said.includes(own.slice(0, 35)) &&
      words.filter((word) => said.includes(word)).length >= 0.9 * words.length;
    if (isQuoted || isNearly) return matched(`throws ${quote(type)}`, DETAIL.wording);
  }
  // One line of a longer block may be common to the good output and the bad.
  const literals = plainMessage(draft.outline.strings.join("\n"));
  const line = text.trim().includes("\n")
    ? undefined
    : lines.find((one) => {
        const plain = plainMessage(one);
        return plain.length >= SHORTEST && hasToken(said, plain) && !literals.includes(plain);
      });
  return line === undefined
    ? UNKNOWN
    : matched(`prints ${quote(line)}`, lines.length === 1 ? DETAIL.wording : DETAIL.part, line);
}
