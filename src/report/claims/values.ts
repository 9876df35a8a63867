// The values that a clause gives as a result.

const QUOTED = /`([^`\n]{1,400})`|(?<!\w)"([^"\n]{0,400})"(?!\w)|(?<!\w)'([^'\n]{1,120})'(?!\w)/g;
const PLAIN = /(?<![\w.#/:-])(true|false|null|NaN|[-+]?\d+(?:[.,:/-]\d+)*(?:E[-+]?\d+)?)(?![\w/-]|[.:]\w)/gi;
const VERBS =
  "print|return|output|show|display|give|yield|produce|write|report|log|result|become|equal|get|expect|want|evaluate|see|say|contain|round|convert|pars|truncat|com|turn|end|render|serializ|format|emit|receiv|obtain|answer|read|stay|remain|generat|comput|calculat";
const FILLER =
  "to|up|down|as|in|into|out|back|with|a|an|the|of|only|just|always|still|now|like|me|us|it|exactly|being|simply|plain|here|instead|actually|expected|correct|value|string|text|number|result|output|following|line";
const VERB = `\\b(?:${VERBS})(?:e?s|e?d|e|t?ing)?|\\b(?:is|are|was|were|be|been|got|gave|came|saw|wrote|written|actual|actually|json|value|string|it's|its)`;
const BEFORE_VALUE = new RegExp(`(?:${VERB}|[=:>→])(?:,? (?:${FILLER}))*[:,]? *\\(?$`, "i");
const AFTER_VALUE =
  /^ *(?:is|are|was|gets?|(?:should|to|would) be) (?:what |the )?(?:printed|returned|shown|displayed|output|written|expected|produced|result|correct|right|wrong)|^ *(?:comes? (?:out|back)|on the console|in the output)/i;
const AROUND_NOTHING =
  /^(?:\W|\b(?:and|but|or|then|the|a|an|just|only|always|expected|correct|of course|obviously|instead|again|now|before|previously|earlier|here|each time|every time|(?:on|in|with|under|since|from|as on|as in) (?:\.?net ?(?:core|framework)? ?)?[\d.]*\+?|(?:in )?(?:debug|release)(?: builds?| mode)?)\b)*$/i;
const VERSION_BEFORE =
  /(?:\.net|\bnet|core|framework|sdk|version|runtime|line|step|c#|#|\bv|\b(?:on|in|since|from|under)(?<!results? in|resulted in|resulting in)) *$/i;
// "It is 3 times slower" and "returns 2 seconds later" give no result.
const MEASURE_AFTER = /^ ?(?:x\b|times|%|percent|ms\b|sec|minutes?|hours?|[kmg]b\b|-?bit|years?)/i;
export const NEGATION =
  /\b(no|not|never|without|neither|nor|cannot|avoid|prevent|stops?|nothing)\b|n't\b|\b(dont|doesnt|didnt|isnt|wont|shouldnt)\b/i;

export interface StatedValue {
  text: string;
  /** It is the rest of the clause, which may be prose. */
  loose?: boolean;
}

export function valuesIn(clause: string): StatedValue[] {
  const masked = clause.replace(QUOTED, (found) => "_".repeat(found.length));
  const found = [...clause.matchAll(QUOTED), ...masked.matchAll(PLAIN)].sort((a, b) => a.index - b.index);
  const values: StatedValue[] = [];
  let listEnd = -1;
  for (const match of found) {
    const text = match[1] ?? match[2] ?? match[3] ?? "";
    const end = match.index + match[0].length;
    const [before, after] = [masked.slice(Math.max(0, match.index - 100), match.index), masked.slice(end, end + 100)];
    const isPlain = match[0] === text;
    // In "`Sum(1)` returns 2", the first is the code and no result.
    const isCall = /\w\(.*\)$/.test(text) && new RegExp(`^ *(?:${VERB})\\b`, "i").test(after);
    const inList =
      listEnd >= 0 && /^(,| and| then|, and|, then| and then| followed by)? $/.test(masked.slice(listEnd, match.index));
    const isCued =
      inList ||
      BEFORE_VALUE.test(before) ||
      AFTER_VALUE.test(after) ||
      (AROUND_NOTHING.test(before) &&
        (AROUND_NOTHING.test(after.replaceAll("_", "")) || /^(,| and| then) /.test(after)));
    const isOther =
      isPlain &&
      (VERSION_BEFORE.test(before) || MEASURE_AFTER.test(after) || (/^\W*$/.test(before) && after.startsWith(":")));
    if (!isCued || isCall || isOther || NEGATION.test(before.slice(-30)) || /Exception\b/.test(text)) continue;
    values.push({ text: text.trim() });
    listEnd = end;
  }
  const rest = restOf(clause, masked);
  return rest === undefined || values.some(({ text }) => text === rest)
    ? values
    : [...values, { text: rest, loose: true }];
}

/** People often leave a value unquoted: "prints 08/23/2019 06:45:00". */
function restOf(clause: string, masked: string): string | undefined {
  const cue = [...masked.matchAll(new RegExp(`(?:${VERB}|(?<=[a-z)]):|->|=>)(?: (?:${FILLER}))*:? +`, "gi"))].findLast(
    ({ index, 0: words }) => index + words.length < clause.length,
  );
  if (cue && NEGATION.test(masked.slice(Math.max(0, cue.index - 20), cue.index + cue[0].length))) return undefined;
  const rest = clause
    .slice(cue ? cue.index + cue[0].length : 0)
    .replace(
      /,? (?:instead|again|here|now|before|for me|(?:on|in|with|under) (?:\.net|net\d|debug|release|linux|windows).*)\W*$/i,
      "",
    )
    .replace(/[.!?,;]+$/, "")
    .trim();
  const unmatched = rest.includes("(") ? rest : rest.replace(/\)$/, "");
  return unmatched === "" || /[`"]|Exception\b/.test(unmatched) || unmatched.split(" ").length > 8
    ? undefined
    : unmatched;
}
