// Cuts a report's prose, blocks, tables and code comments into passages, each with its role.
import { unique } from "../../platform/support/text.js";
import type { Part } from "../document.js";
import { splitLabel } from "../sections.js";
import { maskCode, ownWords, sentencesOf } from "../sentences.js";
import type { Found } from "./checks.js";
import { checksOfBlock, checksOfClause, isFailureText } from "./checks.js";
import { isControl, isWish, readClauses } from "./clauses.js";
import type { ClaimRole, Place } from "./expectation.js";
import { opposite } from "./expectation.js";
import type { Passage, Qualifier } from "./passage.js";
import { qualifierOf } from "./qualifiers.js";
import { framesIn, isTrace } from "./traces.js";

/** A comment in the code that runs. */
export interface CodeComment {
  text: string;
  /** What the statement beside it prints. */
  place?: Place;
}

const INTRODUCES_OUTPUT =
  /\b(outputs?|prints?|printed|results?|produces?|yields?|shows?|gives?|get|got|see|returns?|console|logs?|stdout|comes? out|renders?|writes?)\b[^.]*$/i;
const MAX_CLAUSE_LENGTH = 2000;

export function passagesOfPart(part: Part, heading: ClaimRole | undefined): Passage[] {
  const source = heading ? "stated" : "prose";
  if (part.kind === "block") return passagesOfBlock(part.text, part.leadIn, heading, part.language);
  if (part.rows) return passagesOfTable(part.rows, heading);
  if (isTrace(part.text) && (framesIn(part.text).length > 0 || !part.text.includes("\n")))
    return [{ quote: part.text, found: checksOfBlock(part.text), role: heading ?? "actual", marked: true, source }];
  // A quotation under a heading is a message or output. Elsewhere it may as well be from the documentation.
  if (part.quoted)
    return heading || isFailureText(part.text)
      ? [{ quote: part.text, found: checksOfBlock(part.text), role: heading ?? "actual", marked: false, source }]
      : [
          {
            quote: part.text,
            found: [{ check: { kind: "mentions", text: part.text } }],
            role: "actual",
            marked: false,
            source,
          },
        ];
  const [lead = "", ...rest] = part.text.split("\n");
  if (
    rest.length > 0 &&
    lead.endsWith(":") &&
    INTRODUCES_OUTPUT.test(lead) &&
    (looksLikeOutput(rest.join("\n")) || /^`[^`]+`$/.test(rest.join("\n")) || (heading && rest.length > 1))
  )
    return [
      ...passagesOfProse(lead, heading),
      ...passagesOfBlock(rest.join("\n").replace(/^`|`$/gm, ""), lead, heading),
    ];
  const isOutput = heading && looksLikeOutput(part.text) && !qualifierOf(lead);
  // Output is often pasted with no fence, or as a list.
  const pasted = isOutput
    ? [
        {
          quote: part.text,
          found: checksOfBlock(part.text.replaceAll("`", "")),
          role: heading,
          marked: true,
          source,
        } as const,
      ]
    : [];
  return [...pasted, ...(isOutput && rest.length > 0 ? [] : passagesOfProse(part.text, heading))];
}

function looksLikeOutput(text: string): boolean {
  const lines = text.split("\n");
  const isWordy = (line: string): boolean =>
    /(\b[a-z]{2,} ){3}/.test(maskCode(line)) || /[a-z][.:]$/.test(line) || isWish(line, true);
  return (
    !lines.some(isWordy) &&
    (lines.length > 1
      ? lines.every((line) => /^`.*`$|^[^`]*$/.test(line))
      : !/[`"]/.test(text) &&
        /[\d{=:]|^\S+$/.test(text) &&
        !/\b(prints?|returns?|gives?|throws?|is|exit|get)\b/i.test(text))
  );
}

export function passagesOfProse(
  text: string,
  heading?: ClaimRole,
  source: Passage["source"] = heading ? "stated" : "prose",
): Passage[] {
  return sentencesOf(text).flatMap((sentence) => {
    const clauses = readClauses(sentence.slice(0, MAX_CLAUSE_LENGTH), heading);
    const isContrast = new Set(clauses.flatMap(({ role }) => role ?? [])).size > 1;
    const speaksOfExit = /\bexit/i.test(sentence);
    return clauses.map(({ text: clause, role, marked, contrasted }): Passage => {
      const found = checksOfClause(clause).map((one) => (speaksOfExit ? asExitCode(one) : one));
      const qualifier = qualifierOf(clause);
      // "It works on 8 and prints 3" says what should happen.
      const isPraise = !role && qualifier !== undefined && qualifier.kind !== "system" && isControl(clause);
      return {
        quote: sentence,
        found,
        role: isPraise ? "expected" : role,
        marked: marked || isContrast || contrasted === true,
        source,
        qualifier,
      };
    });
  });
}

/** In "the exit code is 44 instead of 300", the second number is one too. */
function asExitCode(found: Found): Found {
  return found.check.kind === "value" && /^-?\d+$/.test(found.check.text)
    ? { check: { kind: "exits", code: Number(found.check.text) } }
    : found;
}

function passagesOfBlock(text: string, leadIn: string, heading: ClaimRole | undefined, language = ""): Passage[] {
  const lead = sentencesOf(leadIn).at(-1)?.slice(0, MAX_CLAUSE_LENGTH) ?? "";
  const isLabel = splitLabel(lead)?.rest === "";
  // Only a sentence that leads into the block tells its role.
  const clauses =
    (/[.!?]$/.test(lead) && heading) || isLabel ? [] : readClauses(lead.replace(/[:,\s]+$/, "") || "-", heading);
  const last = clauses.findLast(({ role }) => role) ?? clauses.at(-1);
  const role = /\b(instead of|rather than)\W*$/i.test(lead)
    ? opposite(clauses[0]?.role === "expected" && clauses.length > 1 ? "expected" : "actual")
    : last
      ? (last.role ?? (isControl(lead) ? undefined : (heading ?? "actual")))
      : (heading ?? "actual");
  const qualifier = qualifierOf(last?.text ?? lead) ?? qualifierOf(lead);
  const isShort = lead.split(" ").length <= 5;
  const isResult =
    heading ||
    isFailureText(text) ||
    INTRODUCES_OUTPUT.test(lead) ||
    (isShort && (qualifier || last?.marked)) ||
    (last?.marked && lead.endsWith(":"));
  // It may still be a message that the run will give.
  if (!isResult)
    return role === "actual"
      ? [
          {
            quote: text,
            found: [{ check: { kind: "mentions", text: `${text}\n.` } }],
            role,
            marked: false,
            source: "prose",
          },
        ]
      : [];
  const found = checksOfBlock(text, language);
  const isPraise = !role && qualifier && qualifier.kind !== "system";
  return [
    {
      quote: text,
      found,
      role: isPraise ? "expected" : role,
      marked: last?.marked ?? false,
      source: heading ? "stated" : "prose",
      qualifier,
    },
  ];
}

const COLUMNS: [ClaimRole, RegExp][] = [
  ["expected", /\b(expected|expect|wanted|want|should|correct|desired|right)\b/i],
  ["actual", /\b(actual|got|get|observed|current|wrong|returned|returns|prints|printed|result|output)\b/i],
];

/** A table has a column or a row for each role, or for each version. */
function passagesOfTable([head = [], ...rows]: string[][], heading: ClaimRole | undefined): Passage[] {
  const roleOf = (label: string): ClaimRole | undefined => COLUMNS.find(([, pattern]) => pattern.test(label))?.[0];
  const isNamed = (label = ""): boolean => qualifierOf(label) !== undefined || splitLabel(label)?.rest === "";
  const isVersionColumn = /\b(version|runtime|release|framework|tfm|\.?net)\b/i.test(head[0] ?? "");
  const labelOf = (row: string[]): string =>
    isVersionColumn && /^\d/.test(row[0] ?? "") ? `version ${row[0]}` : (row[0] ?? "");
  const byRow =
    rows.length > 1 &&
    rows.every((row) => isNamed(labelOf(row))) &&
    !head.some((label) => roleOf(label) === "expected");
  const series = byRow
    ? rows.map((row) => ({
        label: labelOf(row),
        cells: head.length > 2 && roleOf(head[1] ?? "") ? row.slice(1, 2) : row.slice(1),
      }))
    : head
        .map((label, index) => ({ label, cells: rows.map((row) => row[index] ?? "") }))
        .filter(({ label }) => roleOf(label) || qualifierOf(label));
  return series.flatMap(({ label, cells }): Passage[] => {
    const distinct = isVersionColumn ? unique(cells) : cells;
    const texts = distinct.map((cell) => /^[^`]{0,12}`([^`]*)`[^`]{0,15}$/.exec(cell)?.[1] ?? cell);
    const failing = distinct.filter((cell) => /Exception\b|\b(throws|hangs)\b/.test(cell));
    const found = failing.length > 0 ? failing.flatMap(checksOfClause) : checksOfBlock(texts.join("\n"));
    const role =
      roleOf(label) ??
      (cells.some((cell) => /\((correct|ok|expected|good)\)|✅/i.test(cell)) ? "expected" : (heading ?? "actual"));
    return [
      {
        quote: `${label}: ${distinct.join(", ")}`,
        found,
        role,
        marked: true,
        source: heading || roleOf(label) ? "stated" : "prose",
        qualifier: qualifierOf(label),
      },
    ];
  });
}

const LABEL =
  /\b(expected|expect|actual|got|want(?:ed)?)(?: output| result| value)?(?::| is| =)? +(.+?)(?=[,;.]? +(?:\(|\/ |\| |- |but )?(?:expected|actual|got|want)\b|$)/gim;
const TELLS_ROLE =
  /\b(throws?|thrown|crash\w*|hangs?|fails?|should|expected|want\w*|actual|but|instead|wrong|bug|prints?|outputs?|returns|gives|now|never|boom|not)\b|Exception\b|\.net ?\d|net\d/i;

/** A bare value in a comment may be either role, so only a comment with a telling word counts. */
export function passagesOfComment({ text: written, place }: CodeComment): Passage[] {
  const text = written
    .replace(/^[ \t]*(\/\/+|\/?\*+)|\*\/\s*$/gm, "")
    .replace(/^\s*(<-+|-+>|=>)/, "")
    .trim();
  const passage = (role: ClaimRole, found: Found[], qualifier?: Qualifier): Passage => ({
    quote: text,
    found,
    role,
    marked: true,
    source: "comment",
    qualifier,
  });
  const [, build, verb = "", result = ""] = /^(Debug|Release): (Outputs|Prints|Returns|Throws) (.+)$/.exec(text) ?? [];
  const labelled =
    /^\W*(expect|actual|got|want)|\b(expected|actual|got)\w*( \w+)?:/i.test(text) &&
    !/\bexpect\w* (to|that|it|this)\b/i.test(text)
      ? [...text.matchAll(LABEL)]
      : [];
  let passages: Passage[];
  if (build)
    passages = [
      passage(
        build === "Debug" ? "expected" : "actual",
        verb === "Throws" ? checksOfClause(text) : checksOfBlock(result),
        qualifierOf(build),
      ),
    ];
  else if (labelled.length > 0) {
    const before = text.slice(0, labelled[0]?.index).replace(/[\s,;(-]+$/, "");
    passages = [
      ...passagesOfProse(before, undefined, "comment").map((one) => ({ ...one, marked: true })),
      ...labelled.map(([, label = "", value = ""]) =>
        passage(/^(expect|want)/i.test(label) ? "expected" : "actual", checksOfGiven(value)),
      ),
    ];
  } else if (isTrace(text)) passages = [passage("actual", checksOfBlock(text))];
  else if (/^\S+ ?(\?+!*|!{2,})$/.test(text) && /[\d"]|^(true|false|null)/i.test(text))
    passages = [passage("actual", checksOfBlock(text.replace(/ ?[?!]+$/, "")))];
  else passages = TELLS_ROLE.test(ownWords(text)) ? passagesOfProse(text, undefined, "comment") : [];
  const placed = ({ check, ...rest }: Found): Found => ({
    ...rest,
    check: check.kind === "value" && place ? { ...check, place } : check,
  });
  return passages.map((one) => ({ ...one, found: one.found.map(placed) }));
}

/** For text that is known to be a result, and may be no more than the value itself. */
export function checksOfGiven(text: string): Found[] {
  if (text.includes("\n") || isTrace(text)) return checksOfBlock(text);
  const found = checksOfClause(text);
  const isRead = found.some(
    ({ check, vague }) => !vague && check.kind !== "mentions" && !(check.kind === "value" && check.loose),
  );
  const whole = text.trim().replace(/^["'`](.*)["'`]$/, "$1");
  return [
    ...found,
    {
      check: {
        kind: "value",
        text: whole,
        loose: isRead || found.some(({ vague }) => vague) || !looksLikeOutput(whole),
      },
    },
  ];
}
