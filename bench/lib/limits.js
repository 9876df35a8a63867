// What ten times the input costs below each limit, and what a refusal costs past it.

import { parseConfig } from "../../dist/app/github/config/config.js";
import { findCommands } from "../../dist/app/github/intake/command-parser.js";
import { toMarkdown } from "../../dist/platform/page/markdown.js";
import { MAX_YAML_LENGTH } from "../../dist/platform/support/yaml.js";
import { readDocument } from "../../dist/report/document.js";
import { MAX_BODY_LENGTH } from "../../dist/report/report.js";
import { scan } from "../../dist/report/safety.js";

const COMMENT = 65_536;
const issue = (body) => readDocument({ title: "", body }) && scan({ title: "", body });
function config(text) {
  const [problem] = parseConfig(Buffer.from(text), []).problems;
  if (/the limit is|more than/.test(problem)) throw Object.assign(new Error(problem), { code: "limit" });
}
const filled = (piece) => (size) => piece.repeat(Math.floor(size / piece.length));
const numbered = (line) => (size) =>
  Array.from({ length: Math.floor(size / line(0).length) }, (_, at) => line(at)).join("");

/** The work, its input by length, and the length at which that meets its first limit. */
const CASES = {
  "issue: prose": [issue, filled("It **throws** in `Parse`, see [this](a).\n\n"), MAX_BODY_LENGTH],
  "issue: one line": [issue, filled("word "), MAX_BODY_LENGTH],
  "issue: one paragraph": [issue, filled("some words\n"), 11 * 3000],
  "issue: code blocks": [issue, filled("```cs\nRun(1);\n```\n"), MAX_BODY_LENGTH],
  "issue: unfenced code": [issue, filled("Run(1);\n"), 8 * 3000],
  "issue: headings": [issue, filled("### Actual behavior\n\nx\n\n"), MAX_BODY_LENGTH],
  "issue: a list": [issue, filled("- an item\n\n"), 11 * 5000],
  "issue: a table": [issue, (size) => `| a | b |\n|---|---|\n${filled("| 1 | 2 |\n")(size - 20)}`, 10 * 3000],
  "issue: quotes 32 deep": [issue, filled(`${">".repeat(32)} x\n\n`), 36 * 156],
  "issue: backticks": [issue, filled("` `` "), MAX_BODY_LENGTH],
  "issue: open comments": [issue, filled(`${"a <!-- ".repeat(100)}\n\n`), MAX_BODY_LENGTH],
  "comment: commands": [findCommands, numbered((at) => `/reprobot x${`${at}`.padStart(6, "0")}\n\n`), COMMENT],
  "config: keys": [config, numbered((at) => `k${`${at}`.padStart(6, "0")}: 1\n`), 11 * 2000],
  "config: a list": [config, filled("- 1\n"), MAX_YAML_LENGTH],
  "output: escaping": [(text) => toMarkdown([{ kind: "code", text }]), filled("`\u202e@a|"), 2 ** 20],
};

function cost(work, input) {
  let refused = false;
  const times = Array.from({ length: 3 }, () => {
    const startedAt = performance.now();
    try {
      work(input);
    } catch (error) {
      if (!error.code) throw error;
      refused = true;
    }
    return performance.now() - startedAt;
  });
  return { ms: Math.min(...times), refused };
}

const rows = {};
for (const [name, [work, make, limit]] of Object.entries(CASES)) {
  const [whole, tenth, past] = [1, 0.1, 10].map((share) => cost(work, make(limit * share)));
  console.error(name);
  const shown = ({ ms, refused }) => `${ms.toFixed(1)}${refused ? " (refused)" : ""}`;
  const ratio = Number((whole.ms / tenth.ms).toFixed(1));
  rows[name] = { "a tenth, ms": shown(tenth), "the limit, ms": shown(whole), ratio, "ten times past, ms": shown(past) };
}
console.table(rows);
