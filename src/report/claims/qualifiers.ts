// Results that a report lists by version or by build. Each belongs to its own, and the older one is the expected one.
import { unique } from "../../platform/support/text.js";
import { ownWords } from "../sentences.js";
import type { Check, ClaimRole } from "./expectation.js";
import { isFailure } from "./expectation.js";
import type { Passage, Qualifier } from "./passage.js";

const VERSION =
  /(?:\.?\bnet(?:core(?:app)?)? ?(?:core )?|\bdotnet ?|\bv(?=\d)|\bversion |\b(?:on|in|with|under|since|from) (?=\d+\.\d|\d{1,2}\b(?![.,]\d| [a-z]{3,}s\b)))(\d{1,3})(?:\.(\d{1,3}))?(?:\.(\d{1,4}))?|^\W*(\d{1,3})\.(\d{1,3})(?:\.(\d{1,4}))?\W*(?::|$)/i;
const EARLIER =
  /\b(used to|previously|formerly|earlier|older|old (?:\w+ )?(?:output|behaviou?r|result|version|runtime|compiler|release)|before (?:the |we |i |an? )?(?:upgrad|updat|mov|migrat|switch))|\bbefore\W*$|^\W*(before|old)\b\W*[:,]/i;
const LATER =
  /\b(now|today|newer|new (?:\w+ )?(?:output|behaviou?r|result|version|runtime|compiler|release)|(?:after|since) (?:the |we |i |an? )?(?:upgrad|updat|mov|migrat|switch))|^\W*(after|new)\b\W*(:|$)/i;

export function qualifierOf(text: string): Qualifier | undefined {
  const words = ownWords(text);
  const [debug, release] = [
    /\b(debug|unoptimi[sz]ed)\b(?!\.)/i.test(words),
    /\b(release (build|mode|config)|in release|optimi[sz]ed)\b|^\W*release\b/i.test(words),
  ];
  if (debug !== release) return { kind: "build", label: debug ? "Debug" : "Release", rank: Number(release) };
  if (/\.net framework|\bnetfx\b|\bnet4\d/i.test(words)) return { kind: "version", label: ".NET Framework", rank: 0 };
  const numbers = VERSION.exec(words)
    ?.slice(1)
    .filter((part) => part !== undefined)
    .map(Number);
  if (numbers)
    return {
      kind: "version",
      label: numbers.join("."),
      rank: numbers.reduce((sum, part, index) => sum + part / 1e4 ** index, 0),
    };
  if (EARLIER.test(words) !== LATER.test(words))
    return LATER.test(words) ? { kind: "time", label: "now", rank: 1 } : { kind: "time", label: "before", rank: 0 };
  const systems = unique(
    (words.match(/\b(windows|linux|macos|ubuntu)\b/gi) ?? []).map((name) =>
      name.toLowerCase().replace("ubuntu", "linux"),
    ),
  );
  return systems.length === 1 ? { kind: "system", label: systems[0] ?? "", rank: 0 } : undefined;
}

/**
 * Gives the role `expected` to the results of an older version or a Debug build, and takes the role from those that
 * cannot be ordered. `works` says whether the report calls a version good.
 */
export function settleQualified(passages: Passage[], title: string, works: (label: string) => boolean): void {
  const listed = passages.filter(
    ({ qualifier, role, found }) => qualifier && role && found.some(({ check }) => isTelling(check)),
  );

  const wantsSuccess = passages.some(
    ({ source, role, found }) =>
      source === "stated" && role === "expected" && found.some(({ check }) => check.kind === "succeeds"),
  );
  const roles = listed.map((passage): ClaimRole | undefined => {
    const { qualifier, role, marked, found } = passage;
    if (!qualifier || role === "expected") return role;
    const rivals = listed.filter(
      (other) =>
        other.qualifier?.kind === qualifier.kind && other.qualifier.label !== qualifier.label && differ(other, passage),
    );
    const fails = found.some(({ check, denied }) => isFailure(check) && !denied);
    if (qualifier.kind === "system")
      return rivals.some((other) => other.role === "actual") &&
        !marked &&
        !(fails && qualifier.label === "linux") &&
        !title.toLowerCase().includes(qualifier.label)
        ? undefined
        : role;
    // Where the newer result is the one that the report wants, the older one is the bug.
    const isOlder = rivals.some((other) => other.role === "actual" && (other.qualifier?.rank ?? 0) > qualifier.rank);
    const isPast =
      qualifier.rank === 0 &&
      (qualifier.kind !== "build" ||
        passages.some(
          (other) => other !== passage && other.role === "actual" && other.found.some(({ check }) => isTelling(check)),
        )) &&
      !rivals.some((other) => other.role === "expected");
    const isBlamed = marked && /\b(wrong|incorrect|bug|broken)/i.test(ownWords(passage.quote));
    return (isOlder || isPast || works(qualifier.label)) && !isBlamed && !(fails && wantsSuccess) ? "expected" : role;
  });
  for (const [index, passage] of listed.entries())
    Object.assign(passage, {
      role: roles[index],
      marked: passage.marked || listed.length > 1 || roles[index] !== passage.role,
    });
}

/** Loose words may be any prose, so they are results only after a label, and only against their like. */
function differ(...passages: Passage[]): boolean {
  const checks = passages.map(({ found }) => found.map(({ check }) => check).filter(isTelling));
  const firm = checks.map((some) => some.filter((check) => !(check.kind === "value" && check.loose)));
  const areLabelled =
    firm.every((some) => some.length === 0) && passages.every(({ quote }) => /^[^:]{1,40}:/.test(quote));
  const compared = areLabelled ? checks : firm;
  return compared.every((some) => some.length > 0) && unique(compared.map((some) => JSON.stringify(some))).length > 1;
}

function isTelling(check: Check): boolean {
  return check.kind !== "mentions";
}
