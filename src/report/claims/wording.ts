// Reads one clause of English for the behaviour that it names.
import { maskCode } from "../sentences.js";
import type { Expectation } from "./expectation.js";
import { diagnosticsIn, exceptionsIn } from "./traces.js";

const NEGATION = /\b(no|not|never|without|neither|nor|cannot|avoid|prevent|stops?)\b|n't\b/i;
const INSTEAD = /\b(?:instead of|rather than|as opposed to)\b|, not\b/i;

const THROWS = /\b(throw(s|n|ing)?|threw|exceptions?|raise[sd]|errors? (is|are|occurs?|out)|blows? up)\b/i;
const CRASHES =
  /\b(crash(es|ed|ing)?|seg(mentation )?fault(s|ed)?|sig(segv|abrt|ill|bus)|core dumped|stack ?overflow(?!\.com)|access violation|fatal error|fail ?fast|internal clr error)/i;
const HANGS =
  /\b(hang(s|ing)?|hung|dead-?lock(s|ed)?|freez(es?|ing)|stuck|(infinite|endless)(ly)? loops?|loops? (infinitely|endlessly)|forever|indefinitely)\b/i;
const NEVER_ENDS =
  /\b(never|not|n't) (ever )?(complete|finish|terminate|exit|end|return)e?s?(?= *([.,;!]|$))|\bnever (completes|finishes|terminates|ends)\b/i;
const ASSERTION =
  /\b(assert\w*|tests?|rows?|cases?)\b[^.]{0,40}\b(fail(s|ed|ing)?|red|trigger(s|ed)?|fires)\b|\bfail(s|ed|ing)? (the )?(assert|test)/i;
const BUILD =
  /\b(compil(e|er|ation)(-time| time)?|build) (errors?|fail)|\b(fails? to|not|n't|cannot) (compile|build)\b/i;
const SUCCEEDS = /\b(works?|succeed|success|pass(es)?|holds?|completes?|fine|normally|runs?)\b/i;

const VALUE =
  /`([^`\n]{1,300})`|(?<!\w)"([^"\n]{1,300})"(?!\w)|(?<!\w)'([^'\n]{1,80})'(?!\w)|(?<![\w.#-])(true|false|null|NaN|-?\d+(?:[.,]\d+)*)(?![\w-]|\.\w)/gi;
const BEFORE_VALUE =
  /(?:\b(?:print|return|output|show|display|give|yield|produce|write|report|log|result|become|equal|get|expect|evaluate|see|say|contain|round|convert|pars|truncat)(?:s|ed|ing)?|\b(?:is|are|was|be|got|written|actual|actually|json|value|string)|[=:>])(?: (?:to|up|down|as|in|a|an|the|of|only|just|always|still|now|like|out|value|string|following))*:? *$/i;
const AFTER_VALUE =
  /^ *(?:is|are|was|gets?|(?:should|to|would) be) (?:printed|returned|shown|displayed|output|written|expected|produced)/i;
const BEFORE_VERSION = /(?:\.net|core|sdk|version|runtime|line|step|c#) *$/i;

/** Adds what a clause says to `side`. What it sets itself against ("instead of 3") goes to `other`. */
export function readClause(clause: string, side: Expectation, other: Expectation): void {
  const contrast = INSTEAD.exec(maskCode(clause));
  if (!contrast) {
    readStatement(clause, side);
    return;
  }
  const rest = clause.slice(contrast.index + contrast[0].length);
  // "Instead of X, Y" names the other side first.
  const comma = contrast.index === 0 ? maskCode(rest).search(/,| (?:we|i|it) /i) : -1;
  readStatement(comma >= 0 ? rest.slice(comma + 1) : clause.slice(0, contrast.index), side);
  readStatement(comma >= 0 ? rest.slice(0, comma) : rest, other);
}

function readStatement(clause: string, side: Expectation): void {
  side.text += `${clause}\n`;
  const printed = exceptionsIn(clause);
  // An exception's message is not the reporter's prose.
  const message = printed.find((exception) => exception.message)?.message;
  const prose = message ? clause.slice(0, clause.indexOf(message)) : clause;
  const words = maskCode(prose);
  const deniedAt = (index: number): boolean => NEGATION.test(words.slice(Math.max(0, index - 45), index));
  const denied = (match: RegExpExecArray): boolean =>
    deniedAt(match.index) ||
    /^\W{0,2}s? (?:\w+ )?(?:not|never)\b|^\W{0,2}s? \w+n't/i.test(words.slice(match.index + match[0].length));
  const affirms = (pattern: RegExp): boolean => {
    const match = pattern.exec(words);
    if (match && denied(match)) side.succeeds = true;
    return match !== null && !denied(match);
  };

  for (const exception of printed) {
    const mention = new RegExp(`${exception.type}`).exec(prose);
    if (!exception.message && mention && denied(mention)) side.succeeds = true;
    else side.exceptions.push(exception);
  }
  side.diagnostics.push(...diagnosticsIn(clause));
  side.throws = affirms(THROWS) || side.throws;
  side.crashes = affirms(CRASHES) || side.crashes;
  side.hangs = affirms(HANGS) || NEVER_ENDS.test(words) || side.hangs;
  const assertion = ASSERTION.exec(words);
  side.failsAssertion ||= assertion !== null && !NEGATION.test(assertion[0]) && !deniedAt(assertion.index);
  const build = BUILD.exec(words);
  side.failsBuild ||= build !== null && !deniedAt(build.index);
  side.succeeds ||= SUCCEEDS.test(words) && !NEGATION.test(words) && !/\bfail/i.test(words);
  side.values.push(...valuesIn(prose));
}

function valuesIn(clause: string): string[] {
  const values: string[] = [];
  for (const match of clause.matchAll(VALUE)) {
    const value = match[1] ?? match[2] ?? match[3] ?? match[4] ?? "";
    const before = maskCode(clause.slice(0, match.index)).slice(-80);
    const after = clause.slice(match.index + match[0].length);
    const alone = /^\W*$/.test(before) && /^\W*$/.test(after);
    const cued = BEFORE_VALUE.test(before) || AFTER_VALUE.test(after);
    const denied = NEGATION.test(before.slice(-30)) || BEFORE_VERSION.test(before);
    if ((alone || cued) && !denied && !/Exception\b/.test(value)) values.push(value.trim());
  }
  return values;
}
