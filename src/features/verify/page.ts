// A verification as a comment and as a check run.
import { short } from "../../platform/git/objects.js";
import type { Element, Page } from "../../platform/page/page.js";
import { text, when } from "../../platform/page/page.js";
import { capitalized, issueRef, listed, quote } from "../../platform/support/text.js";
import { basisElements } from "../repro/index.js";
import type { PullCheck } from "../tool.js";
import type { ChangedTest, ReportResult, VerifyEvidence } from "./evidence.js";
import { failsOnHead, provesChange } from "./evidence.js";
import type { VerifyConfig } from "./options.js";

const MAX_ROWS = 30;
const MAX_NAMED = 3;
const SIDES = { passed: "passes", failed: "fails", skipped: "is skipped", "does-not-build": "does not build" };

export function verifyPage(evidence: VerifyEvidence): Page {
  const { reports, tests, notes, commits } = evidence;
  const findings = [...reports.map(reportFinding), testsFinding(evidence)].sort(
    (a, b) => Number(b.tells) - Number(a.tells),
  );
  const rows = tests
    .slice(0, MAX_ROWS)
    .map((test) => [shortName(test), SIDES[test.base], SIDES[test.head], test.message ? quote(test.message, 100) : ""]);
  return [
    ...findings.map(({ strong, rest }): Element => ({ kind: "finding", strong, rest })),
    ...when(notes.length > 0, { kind: "list", items: notes }),
    ...when(rows.length > 0, {
      kind: "fold",
      title: `The tests that it adds or changes (${tests.length})`,
      body: [
        { kind: "table", head: ["Test", "Without the change", "With it", "Failure"], rows },
        ...when(tests.length > rows.length, text(`${tests.length - rows.length} more are not shown.`)),
      ],
    }),
    ...reports.flatMap(({ number, program, basis }) =>
      when(program, {
        kind: "fold",
        title: `Program that ran${number === null ? "" : ` for issue ${number}`}`,
        body: [{ kind: "code", text: program ?? "", language: "csharp" }, ...basisElements(basis)],
      }),
    ),
    text(`The library was built from the base, ${short(commits.base)}, and from the head, ${short(commits.head)}.`),
  ];
}

interface Finding {
  strong: string;
  rest: string;
  /** It is a result, and so goes before what could not be told. */
  tells: boolean;
}

function reportFinding({ number, verdict, reason, base, head }: ReportResult): Finding {
  const name = number === null ? "the repro" : issueRef(number);
  if (verdict === "fixed")
    return { strong: `Fixes ${name}: it fails on the base and passes here.`, rest: reason, tells: true };
  if (verdict === "not-fixed")
    return {
      strong: `Does not fix ${name}: it ${base?.standing === "bad" ? "still " : ""}fails here.`,
      rest: reason,
      tells: true,
    };
  if (!head) return { strong: `${number === null ? "The report" : name} was not run.`, rest: reason, tells: false };
  return {
    strong:
      base?.standing === "good"
        ? `${capitalized(name)} does not fail on the base, so that proves nothing.`
        : `Inconclusive for ${name}.`,
    rest: reason,
    tells: false,
  };
}

function shortName({ name }: ChangedTest): string {
  return quote(name.split(".").slice(-2).join("."));
}

function testsFinding({ tests, notes }: VerifyEvidence): Finding {
  if (tests.length === 0)
    return {
      strong: notes.length > 0 ? "No changed test was run." : "It adds or changes no test.",
      rest: "",
      tells: false,
    };
  const kind = tests.every(({ added }) => added)
    ? "new"
    : tests.some(({ added }) => added)
      ? "new or changed"
      : "changed";
  const share = (count: number, verb: string): string =>
    tests.length === 1
      ? `The ${kind} test ${verb}s`
      : `${count} of ${tests.length} ${kind} tests ${verb}${count === 1 ? "s" : ""}`;
  function named(test: (one: ChangedTest) => boolean | undefined, one: string, many: string): string[] {
    const names = tests.filter(test).map(shortName);
    const shown =
      names.length > MAX_NAMED + 1 ? [...names.slice(0, MAX_NAMED), `${names.length - MAX_NAMED} more`] : names;
    return names.length > 0 ? [`${listed(shown)} ${names.length === 1 ? one : many}.`] : [];
  }
  const [failing, proving] = [tests.filter(failsOnHead).length, tests.filter(provesChange).length];
  const proof =
    proving > 0
      ? `${share(proving, "fail")} without the change.`
      : `No ${kind} test was seen to fail without the change.`;
  const rest = [
    ...named(({ head, base }) => head === "failed" && base !== "failed", "fails here", "fail here"),
    ...named(
      ({ head, base }) => head === "failed" && base === "failed",
      "fails here and on the base",
      "fail here and on the base",
    ),
    ...(failing > 0 && proving > 0 ? [proof] : []),
    ...named(({ base, head }) => base === "passed" && head === "passed", "passes either way", "pass either way"),
    ...named(
      ({ base, head }) => base === "does-not-build" && head === "passed",
      "does not build on the base, which proves nothing",
      "do not build on the base, which proves nothing",
    ),
    ...named(({ head }) => head === "skipped", "is skipped", "are skipped"),
    ...named(({ flaky }) => flaky, "failed once and passed when run again", "failed once and passed when run again"),
  ];
  const broken = tests.every(({ head }) => head === "does-not-build")
    ? "The tests do not build here."
    : `${share(failing, "fail")} here.`;
  return { strong: failing > 0 ? broken : proof, rest: rest.join(" "), tells: true };
}

/** It holds nothing up unless the config makes it a gate. */
export function verifyCheck(evidence: VerifyEvidence, { gate }: VerifyConfig): PullCheck {
  const { verdict, tests, commits } = evidence;
  const fails = verdict === "not-fixed" || tests.some(failsOnHead);
  const holds = verdict === "fixed" || tests.some(provesChange);
  const conclusion = !gate ? "neutral" : fails ? "failure" : holds ? "success" : "neutral";
  const title = fails
    ? verdict === "not-fixed"
      ? "The repro still fails"
      : "A changed test fails"
    : holds
      ? verdict === "fixed"
        ? "The repro is fixed"
        : "A changed test fails without the change"
      : "Nothing shows the fix";
  return { commit: commits.head, conclusion, title };
}
