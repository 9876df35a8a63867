// What a clause or a block says, as checks that a run can be held against.
import { firstLine } from "../../platform/support/text.js";
import { isCSharpTag } from "../document.js";
import { ownWords, STACK_OVERFLOW } from "../sentences.js";
import type { Check } from "./expectation.js";
import { diagnosticsIn, exceptionsIn, isTrace, printedExceptions, tracesIn } from "./traces.js";
import { NEGATION, valuesIn } from "./values.js";

export interface Found {
  check: Check;
  vague?: boolean;
  /** One of several values in its clause. */
  listed?: boolean;
  /** It is what the clause denies: "should not throw X" says that X is thrown. */
  denied?: boolean;
}

const THROWS =
  /\b(throw(s|n|ing)?|threw|throwed|raise[sd]|(?<!(each|every|the|inner|this|that|per) )exceptions?(?! (class|type|handl|message|filter|object|list))|errors?|fail(s|ed|ing|ure)?|blows? up|dies)\b/i;
const FAILS_WITH =
  /\b(throw|threw|raise|fail|crash|get|got|give|see|receiv|hit|caus|result|end|die|blow|boom|unhandled|occur|happen|error|produc|lead|report|with|catch|caught|surfac|escap|expect|launch|fire|emit|trigger|appear|pop|show|print|refus|reject|complain|spit|bomb|stop|terminat|wait|it is\b|be\b)/i;
const CRASHES = /\b(crash(es|ed|ing)?|abort(s|ed)?|fail ?fast)\b/i;
const FAULT =
  /\b(seg(mentation )?fault(s|ed)?|sig(segv|abrt|ill|bus)|core dumped|access violation|internal clr error|fatal error)/i;
const OVERFLOW = new RegExp(`${STACK_OVERFLOW.source}|\\boverflows? the stack|\\binfinite(ly)? recurs`, "i");
// A denial does not reach past the start of the next statement.
const EARLIER_STATEMENTS = /^.*\b(?:and|so) (?=(?:i|we|it) )/i;
const HANGS =
  /\b(hangs(?! (together|off|out|on to|onto))|hung|(?<!the )hang\b(?! (of|on,))|(is|keeps|just|stays) hanging|dead-? ?lock(s|ed)?|freez(es|e)\b|froze|(is|gets?|got) stuck|(infinite|endless)(ly)? loop|(loop|run|block|wait|spin|sit)(s|ing|ning)? (there )?(infinitely|endlessly|for ?ever|indefinitely))/i;
const NEVER_ENDS =
  /\b(never|not|n't) (ever )?(complete|finish|terminate|exit|end|return|come back)e?s?(?= *([.,;!]|$))|\bnever (completes|finishes|terminates|ends|comes back)\b/i;
const ASSERTION =
  /\b(assert\w*|tests?|rows?|cases?|fact|theory)\b[^.]{0,40}\b(fail(s|ed|ing)?|red|trigger(s|ed)?|fires)\b|\bfail(s|ed|ing)? (the |this |unit )?(assert|test)/i;
const BUILD =
  /\b(compil(e|er|ation)(-time| time)?|build) (errors?|fail)|\b(fails? to|not|n't|cannot) (compile|build)\b/i;
const SUCCEEDS =
  /\b(works?|succeed\w*|success\w*|pass(es)?|holds?|completes?|fine|normally|runs?|accept(s|ed)|silently)\b/i;
const HEDGE =
  /\b(perhaps|maybe|might|could|probably|possibly|either|arguably|ideally|or (?:at least|an?|some|similar|return|throw)|not sure|i guess)\b|\?\s*$/i;
const EXIT_CODE =
  /(?:\bexit(?:s|ed)?(?: with)?(?: (?:an? |the )?(?:exit )?(?:code|status))|\bexit ?(?:code|status)|\$\?|\breturn code|\berrorlevel|\bexit(?:s|ed)? with)[^\d.]{0,30}?(-?\d{1,10})\b/i;
const STATUS_LINE =
  /(?:\bHTTP\/[\d.]+ |(?<![\w.]))([1-5]\d\d)(?:(?<=HTTP\/[\d.]+ \d+)| ?[-(]? ?(?:OK|Created|No Content|Bad Request|Unauthorized|Forbidden|Not Found|Method Not Allowed|Unsupported Media Type|Internal Server Error)\b)/i;
const STATUS =
  /\b(?:status(?: ?code)?|http(?!s?:)|respon(?:ds?|ded|se)(?: is| with)?|answers(?: with)?)\W{1,3}(?:(?:is|of|an?|be|should|with) )*\W?([1-5]\d\d)\b/i;
const QUOTED_MESSAGE =
  /^`?(?: is thrown)?,? ?(?:\(|[:–-]|with(?: the)? (?:message|text):?|saying|that says) ?["`*_]{1,2}([A-Z][^"`]{8,400} [^"`]+)["`]/;
const MESSAGE_ALONE =
  /\b(?:(?:fails?|failed|throws?|threw|refused|rejected|crash\w*|dies|stops) with(?: the)?(?: error| message| exception)*|(?:error|exception)(?: message)?(?: is| says| saying| reads)?):? ["`]([A-Z][^"`]*(?: [^"` ]+){2,})["`]/;
const NOT_OUTPUT = new Set(["diff", "il", "asm", "cil", "csproj", "ps", "powershell", "dockerfile"]);

export function checksOfClause(clause: string): Found[] {
  const words = ownWords(clause);
  const deniedAt = (index: number, length: number): boolean =>
    NEGATION.test(words.slice(Math.max(0, index - 40), index).replace(EARLIER_STATEMENTS, "")) ||
    /^\W{0,2}s? (?:\w+ ){0,2}(?:not|never)\b|^\W{0,2}s? \w+n't/i.test(words.slice(index + length));
  const found: Found[] = [{ check: { kind: "mentions", text: clause } }];
  let succeeds = SUCCEEDS.test(words) && !NEGATION.test(words) && !/\bfail/i.test(words);
  function says(pattern: RegExp): boolean {
    const match = pattern.exec(words);
    const denied = match !== null && deniedAt(match.index, match[0].length);
    succeeds ||= denied;
    return match !== null && !denied;
  }
  const vague = HEDGE.test(words);

  const printed = printedExceptions(clause);
  for (const exception of printed.length > 0 ? printed.slice(0, 1) : exceptionsIn(clause)) {
    const at = clause.indexOf(exception.type);
    const denied = !exception.message && deniedAt(at, exception.type.length);
    // A type's name may be the subject of a sentence, and no failure.
    const isNoun =
      /^(\.[A-Z]|\(|'s)/.test(clause.slice(at + exception.type.length)) ||
      /\b(new|by|from)\s*`?$/.test(clause.slice(0, at));
    if (!exception.message && (isNoun || !(FAILS_WITH.test(words) || words.split(" ").length <= 6))) continue;
    succeeds ||= denied;
    found.push({
      check: {
        kind: "throws",
        chain:
          printed.length > 0
            ? printed
            : [{ ...exception, message: QUOTED_MESSAGE.exec(clause.slice(at + exception.type.length))?.[1] }],
        frames: [],
      },
      vague,
      denied,
    });
  }
  const message = found.length === 1 ? MESSAGE_ALONE.exec(clause) : null;
  if (message && !deniedAt(message.index, 0))
    found.push({ check: { kind: "throws", chain: [{ type: "Exception", message: message[1] }], frames: [] }, vague });
  const named = found.length > 1;
  found.push(...diagnosticsIn(clause).map((id): Found => ({ check: { kind: "diagnoses", id } })));
  const assertion = ASSERTION.exec(words);
  const failsAssertion = assertion !== null && !NEGATION.test(assertion[0]) && !deniedAt(assertion.index, 0);
  const build = BUILD.exec(words);
  if (failsAssertion) found.push({ check: { kind: "fails-assertion" } });
  else if (build && !deniedAt(build.index, 0)) found.push({ check: { kind: "diagnoses" }, vague: true });
  else if (says(THROWS) && !named) found.push({ check: { kind: "throws", chain: [], frames: [] }, vague: true });
  if (says(OVERFLOW)) found.push({ check: { kind: "crashes", how: "stack-overflow" } });
  else if (says(FAULT)) found.push({ check: { kind: "crashes", how: "fault" } });
  else if (says(CRASHES) && !named) found.push({ check: { kind: "crashes" }, vague: true });
  if (NEVER_ENDS.test(words) || says(HANGS))
    found.push({ check: { kind: "hangs" }, vague: /\b(seems?|like|almost|for (a|\d)|until)\b/i.test(words) });
  if (succeeds) found.push({ check: { kind: "succeeds" }, vague: true });

  const [code, status] = [EXIT_CODE.exec(clause), STATUS_LINE.exec(clause) ?? STATUS.exec(clause)];
  if (code && !deniedAt(code.index, 0)) return [...found, { check: { kind: "exits", code: Number(code[1]) } }];
  if (status && !deniedAt(status.index, 0))
    return [...found, { check: { kind: "responds", status: Number(status[1]) } }];
  // The words of a message are no values of the reporter's.
  const values = named ? [] : valuesIn(clause);
  const firm = values.filter(({ loose }) => !loose);
  const list =
    firm.length > 1 && !/\bor\b/.test(words)
      ? [{ check: { kind: "prints", text: firm.map(({ text }) => text).join("\n") } } as const]
      : [];
  return [
    ...found,
    ...list,
    ...values.map(
      (value): Found => ({
        check: { kind: "value", ...value, ...(list.length > 0 && value.text.length < 6 && { loose: true }) },
        listed: list.length > 0,
      }),
    ),
  ];
}

export function isFailureText(text: string): boolean {
  return (
    isTrace(text) ||
    diagnosticsIn(text).length > 0 ||
    /^\W*(Stack overflow|Fatal error|Segmentation fault|Process terminated|Assert\.\w+\(?\)? Fail)/im.test(text)
  );
}

export function checksOfBlock(text: string, language = ""): Found[] {
  const mentions: Found = { check: { kind: "mentions", text } };
  if (!isFailureText(text)) {
    const isCode = (isCSharpTag(language) && /;\s*$/m.test(text)) || NOT_OUTPUT.has(language);
    const code = /^(?:Process finished with |.* )?exit(?:ed with)? code:? (-?\d+)\W*$/i.exec(text.trim())?.[1];
    if (code !== undefined) return [{ check: { kind: "exits", code: Number(code) } }];
    const status = STATUS_LINE.exec(firstLine(text).replace(/^< /, ""));
    if (status?.index === 0) return [{ check: { kind: "responds", status: Number(status[1]) } }];
    return isCode
      ? []
      : [
          { check: text.trim().includes("\n") ? { kind: "prints", text } : { kind: "value", text: text.trim() } },
          mentions,
        ];
  }
  const failsAssertion = /Assert(ion|\.\w+\(?\)?) fail/i.test(text);
  const checks: Check[] = [
    ...tracesIn(text)
      .filter(({ chain }) => chain.length > 0 || !failsAssertion)
      .map((trace): Check => ({ kind: "throws", ...trace })),
    ...diagnosticsIn(text).map((id): Check => ({ kind: "diagnoses", id })),
  ];
  if (failsAssertion) checks.push({ kind: "fails-assertion" });
  if (/^\W*Stack overflow/im.test(text)) checks.push({ kind: "crashes", how: "stack-overflow" });
  else if (/^\W*(Fatal error|Segmentation fault)/im.test(text)) checks.push({ kind: "crashes", how: "fault" });
  return [...checks.map((check) => ({ check })), mentions];
}
