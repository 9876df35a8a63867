// What the reporter says happens and should happen, as a list of expectations.
import { clip } from "../../platform/support/text.js";
import { isWithin } from "../../platform/support/versions.js";
import type { Block, Document, Part } from "../document.js";
import { blocksOf, proseOf } from "../document.js";
import type { Report } from "../report.js";
import { sentencesOf } from "../sentences.js";
import { isWish, readClauses } from "./clauses.js";
import type { Claim, ClaimRole, Expectation } from "./expectation.js";
import { concreteOf, isFailure, isResult, ofRole, opposite } from "./expectation.js";
import type { Passage } from "./passage.js";
import type { CodeComment } from "./passages.js";
import { checksOfGiven, passagesOfComment, passagesOfPart, passagesOfProse } from "./passages.js";
import { checkedProposals } from "./proposed.js";
import { settleQualified } from "./qualifiers.js";
import { readTopic } from "./topic.js";
import { isTrace } from "./traces.js";

export interface ClaimSources {
  /** Those of the code that runs. */
  comments?: CodeComment[];
  /** Tells which blocks are source, and so not output. */
  isProgram(block: Block): boolean;
  /** The versions that the report calls good. */
  working?: string[];
  report?: Pick<Report, "title" | "body" | "comments" | "corrections" | "proposed">;
}

const ROLES = ["actual", "expected"] as const;
const MAX_EXPECTATIONS = 400;
const MAX_QUOTE_LENGTH = 600;
const POINTS_ELSEWHERE = /\b(see|as (described|mentioned|shown)|above|below|description|comments?|title)\b/i;

export function readClaim(document: Document, { comments = [], isProgram, working = [], report }: ClaimSources): Claim {
  const title = passagesOfProse(document.title.replace(/^\s*\[[^\]]*\]:?/, ""));
  const passages = [
    ...title,
    ...document.parts.flatMap((part) => (part.kind === "block" && isProgram(part) ? [] : passagesOf(part))),
    ...comments.flatMap(passagesOfComment),
  ];
  settleQualified(passages, document.title, (label) =>
    working.some((version) => isWithin(label, `${version}.`) || label === version),
  );
  const read = ranked(
    passages.slice(0, 5 * MAX_EXPECTATIONS).flatMap((passage) => expectationsOf(passage, passages)),
  ).slice(0, MAX_EXPECTATIONS);

  const proposed = report ? checkedProposals(report) : [];
  const given = ROLES.flatMap((role) => {
    const text = report?.corrections?.[role]?.trim();
    return text
      ? expectationsOf({ quote: text, found: checksOfGiven(text), role, marked: true, source: "stated" }, [])
      : [];
  });
  const isKept = (one: Expectation): boolean =>
    !given.some((other) => other.role === one.role || sameCheck(other, one));
  const expectations = [
    ...given,
    ...[...read, ...ROLES.flatMap((role) => asOneOutput(read, role)), ...proposed].filter(isKept),
  ];
  const stated = proseOf(document, "actual");
  const says = ({ role, check, source }: Expectation): boolean =>
    role === "actual" &&
    source !== "prose" &&
    source !== "comment" &&
    check.kind !== "mentions" &&
    !(check.kind === "value" && check.loose);
  return {
    expectations,
    swapped:
      given.length === 0 &&
      areSwapped(
        document,
        read,
        title.flatMap((passage) => expectationsOf(passage, [])),
      ),
    complainsOfMore: stated.trim() !== "" && !POINTS_ELSEWHERE.test(stated) && !expectations.some(says),
    callsItRegression:
      /^\W*yes\b/i.test(proseOf(document, "regression")) ||
      /\bregression\b/i.test(document.title) ||
      /\bused to\b (work|print|return|give)/i.test(proseOf(document)),
    topic: readTopic(document, expectations),
  };
}

function passagesOf(part: Part): Passage[] {
  const { section } = part;
  if (section === "actual" || section === "expected") return passagesOfPart(part, section);
  if (section === "description" || section === "repro") return passagesOfPart(part, undefined);
  if (section === "regression") return passagesOfPart(part, undefined).filter(({ qualifier }) => qualifier);
  return section === "other" && isTrace(part.text) ? passagesOfPart(part, undefined) : [];
}

function expectationsOf({ quote, found, role, marked, source, qualifier }: Passage, all: Passage[]): Expectation[] {
  if (!role) return [];
  // Away from a heading, a value is the complaint only if its sentence says so, or if the report gives no other.
  const valuesOf = (passage: Passage): string[] =>
    passage.found.flatMap(({ check }) =>
      check.kind === "prints" || (check.kind === "value" && !check.loose) ? [check.text] : [],
    );
  const isAlone = (): boolean =>
    !all.some(
      (other) =>
        other.role === "actual" &&
        other.quote !== quote &&
        valuesOf(other).some((text) => !found.some(({ check }) => "text" in check && check.text === text)),
    );
  const isCertain = source === "stated" || marked || role === "expected" || isAlone();
  return found.flatMap(({ check, vague, denied, listed }): Expectation[] => {
    // "It should not throw X" says that it does, though not under a heading for what is expected.
    if (role === "expected" && (denied ? source === "stated" : check.kind === "fails-assertion")) return [];
    // "It does not throw X" asks for X only where the report wants some exception, and may else be a case that works.
    const wantsOne = (): boolean =>
      all.some(
        (other) =>
          other.role === "expected" &&
          other.found.some((one) => one.check.kind === "throws" && one.vague && !one.denied),
      );
    if (denied && role === "actual" && !wantsOne()) return [];
    const isGuess =
      (isResult(check) && !isCertain) ||
      (listed && source === "prose") ||
      (vague && (role === "expected" || check.kind !== "throws" || check.chain.length === 0));
    return [
      {
        role: denied ? opposite(role) : role,
        check,
        source,
        about: qualifier?.label,
        quote: clip(quote.trim(), MAX_QUOTE_LENGTH),
        strength: isGuess ? "vague" : "concrete",
      },
    ];
  });
}

/** Values that a section lists one by one may be the lines of the output, in their order. */
function asOneOutput(read: Expectation[], role: ClaimRole): Expectation[] {
  const values = concreteOf({ expectations: read }, role).filter(
    ({ source, check }) => source === "stated" && check.kind === "value",
  );
  const text = values.map(({ check }) => ("text" in check ? check.text : "")).join("\n");
  return values.length > 1
    ? [
        {
          role,
          check: { kind: "prints", text },
          strength: "concrete",
          source: "stated",
          quote: clip(text, MAX_QUOTE_LENGTH),
        },
      ]
    : [];
}

function sameCheck(a: Expectation, b: Expectation): boolean {
  return JSON.stringify({ ...a.check, loose: undefined }) === JSON.stringify({ ...b.check, loose: undefined });
}

/** A role's own section has the last word. The rest of the report adds only detail to it, or fills in where it is vague. */
function ranked(all: Expectation[]): Expectation[] {
  const stated = { expectations: all.filter(({ source }) => source === "stated") };
  const typesOf = ({ check }: Expectation): string[] =>
    check.kind === "throws" ? check.chain.map(({ type }) => type) : [];
  const isDetailed = ({ check }: Expectation): boolean =>
    check.kind === "throws" && (check.frames.length > 0 || check.chain.some(({ message }) => message));
  return all.flatMap((one): Expectation[] => {
    // Where a trace is given, the type's bare name would match more than the report means.
    if (
      !isDetailed(one) &&
      all.some(
        (other) =>
          other.role === one.role && isDetailed(other) && typesOf(one).some((type) => typesOf(other).includes(type)),
      )
    )
      return [];
    if (one.source === "stated") return [one];
    const [own, other] = [concreteOf(stated, one.role), concreteOf(stated, opposite(one.role))];
    if (
      other.some(
        (rival) =>
          sameCheck(rival, one) || (!isDetailed(one) && typesOf(one).some((type) => typesOf(rival).includes(type))),
      )
    )
      return [];
    const saysSuccess = ofRole(stated, one.role).some(({ check }) => check.kind === "succeeds");
    const addsDetail = own.some(
      (said) => !isDetailed(said) && typesOf(one).some((type) => typesOf(said).includes(type)),
    );
    const isOutput =
      one.check.kind === "prints" && !own.some(({ check }) => check.kind === "prints" || isFailure(check));
    const counts = addsDetail || isOutput || (own.length === 0 && !(saysSuccess && isFailure(one.check)));
    return counts ? [one] : [{ ...one, strength: "vague" }];
  });
}

/** The Actual section is all wishes and the Expected section a failure, or the title complains of what is "expected". */
function areSwapped(document: Document, read: Expectation[], title: Expectation[]): boolean {
  const [actual = [], expected = []] = ROLES.map((role) => sentencesOf(proseOf(document, role)));
  const hasBlock = blocksOf(document).some(({ section }) => section === "actual");
  const allWishes =
    actual.length > 0 &&
    !hasBlock &&
    actual.every((sentence) => readClauses(sentence, "actual").every(({ role }) => role !== "actual"));
  if (
    allWishes &&
    actual.some((sentence) => isWish(sentence, true)) &&
    !expected.some((sentence) => isWish(sentence, true)) &&
    document.parts.some(({ section }) => section === "expected")
  )
    return true;
  const stated = { expectations: read.filter(({ source }) => source === "stated") };
  const alike = (a: Expectation, b: Expectation): boolean =>
    a.check.kind === "throws" && b.check.kind === "throws"
      ? a.check.chain.length === 0 || a.check.chain[0]?.type === b.check.chain[0]?.type
      : sameCheck(a, b);
  const complaints = title.filter(
    ({ role, check }) => role === "actual" && (isFailure(check) || (check.kind === "value" && !check.loose)),
  );
  const isIn = (role: ClaimRole, one: Expectation): boolean => ofRole(stated, role).some((other) => alike(one, other));
  const failsOpenly = (one: Expectation): boolean =>
    one.check.kind !== "throws" || one.check.chain.length > 0 || /\b(throws|exception)\b/i.test(one.quote);
  return (
    complaints.some((one) => failsOpenly(one) && isIn("expected", one) && !isIn("actual", one)) &&
    concreteOf(stated, "actual").length +
      ofRole(stated, "actual").filter(({ check }) => check.kind === "succeeds").length >
      0 &&
    !/\b(no|not|never|fails to|missing|stopped|should)\b|n't/i.test(document.title)
  );
}
