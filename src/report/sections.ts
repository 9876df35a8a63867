// What a heading or a label says the text under it is.

export type Section =
  | "description"
  | "repro"
  | "expected"
  | "actual"
  | "regression"
  | "workaround"
  | "configuration"
  | "proposal"
  | "other";

const RESULT = "(?:behaviou?rs?|results?|outputs?|outcomes?|values?|errors?|exceptions?)";
const NAMES: [Section, string][] = [
  [
    "expected",
    `(?:the )?(?:expected|desired|correct|wanted|intended)(?: ${RESULT})?|expect(?:ations?)?|want|what (?:(?:i|we) (?:expect(?:ed)?|want(?:ed)?)(?: to (?:happen|see))?|should (?:happen|have happened)|(?:did|do) you expect[a-z ]{0,20}|(?:is|was) (?:the )?expected[a-z ]{0,12})`,
  ],
  [
    "actual",
    `(?:the )?(?:actual|observed|received)(?: ${RESULT})?|(?:current|incorrect|wrong|real) ${RESULT}|got|reality|what (?:(?:actually|really) )?happen(?:s|ed)(?: instead)?|what (?:i|we) (?:got|get|saw|see)(?: instead)?|what (?:did|do) you (?:see|get)(?: instead)?|exception with stack trace`,
  ],
  [
    "repro",
    "(?:minimal |simple )?repro(?:duction|ducer|duce)?(?: steps| code| case)?|steps(?: to repro(?:duce)?)?|(?:how )?to repro(?:duce)?|(?:sample|example|test) (?:code|case|program)|code(?: sample| example| snippet)?",
  ],
  ["workaround", "(?:known |possible )?work-?arounds?|(?:possible|proposed|suggested) (?:fix|solution)"],
  ["regression", "regression"],
  [
    "configuration",
    "configuration|environment|(?:\\.net |dependency |package |library )?versions?(?: used| info)?|further technical details|platform",
  ],
  ["proposal", "api (?:proposal|usage)|proposed api|usage examples?|alternative designs?"],
  ["description", "description|describe the bug|summary|problem|issue|background(?: and motivation)?"],
  ["other", "other information|additional (?:context|information)|analysis|notes?|screenshots?|desktop|edit|update"],
];
const PATTERNS = NAMES.map(([section, names]) => ({
  section,
  heading: new RegExp(`^\\W*(?:${names})\\s*(?:[:?.(/]|$)`, "i"),
  label: new RegExp(`^\\s*(?:${names})(?: \\([^)]{1,40}\\))?(?: (?:is|was))?\\s*(?::\\s*|\\??\\s*$)`, "i"),
}));

export function sectionOfHeading(text: string): Section | undefined {
  return PATTERNS.find(({ heading }) => heading.test(text))?.section;
}

/** For a line such as "Expected: 3" or "Actual result". */
export function splitLabel(line: string): { section: Section; rest: string } | undefined {
  for (const { section, label } of PATTERNS) {
    const found = label.exec(line);
    if (found) return { section, rest: line.slice(found[0].length) };
  }
  return undefined;
}
