// The top of a comment that has no verdict. What the runs did is true whatever the report meant, so it comes first.
import { executed } from "../../engine/observation.js";
import type { Element } from "../../platform/page/page.js";
import { text, when } from "../../platform/page/page.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import type { Basis } from "../../report/claims/expectation.js";
import { sentencesOf } from "../../report/sentences.js";
import type { ReproEvidence, Run } from "./evidence.js";
import { describeRun } from "./run-table.js";

const MAX_STRETCHES = 3;

interface Naming {
  /** Oldest first, each with its label along the axis. */
  runs: (Run & { version: string })[];
  /** How to call a version in a sentence. */
  name(version: string): string;
}

export function whatWasSeen(evidence: ReproEvidence, { runs, name }: Naming): Element {
  const { reason, obstructed } = evidence;
  const ran = runs.filter(executed);
  const stretches = ran.filter((run, index) => run.group !== ran[index - 1]?.group);
  const results = stretches.map((run) => describeRun(run, ran, evidence));
  if (stretches.length < 2 || obstructed || unique(results).length < 2) {
    const [first = reason, ...more] = sentencesOf(reason);
    return { kind: "finding", strong: first, rest: [...more, "The result is inconclusive."].join(" ") };
  }
  const rest = `The result is inconclusive. ${reason}`;
  if (stretches.length > MAX_STRETCHES)
    return {
      kind: "finding",
      strong: `Its behaviour changes ${stretches.length - 1} times, last in ${name(stretches.at(-1)?.version ?? "")}.`,
      rest,
    };
  const parts = stretches.map((run, index) => {
    const result =
      run.outcome === "exception"
        ? `throws ${results[index]}`
        : results[index]?.replace(/^(still|blocked|stopped)/, "is $1");
    const next = stretches[index + 1];
    if (index === 0) return `${result} up to ${name(ran[ran.indexOf(next ?? run) - 1]?.version ?? "")}`;
    return `${result} from ${name(run.version)}${next ? "" : " on"}`;
  });
  return { kind: "finding", strong: `It ${listed(parts)}.`, rest };
}

/** The words that the verdict rests on, and how to correct a wrong reading. */
export function basisFold({ basis }: ReproEvidence): Element[] {
  const body = basisElements(basis);
  const advice = text('If that is a misreading, a maintainer can run `repro --expected "…" --actual "…"`.');
  return when(body.length > 0, { kind: "fold", title: "The words that this rests on", body: [...body, advice] });
}

export function basisElements(basis: Basis): Element[] {
  return unique(basis.map(({ quote: words }) => words)).flatMap((words): Element[] => {
    const says = (wanted: string): boolean => basis.some(({ role, quote: own }) => own === words && role === wanted);
    const both = "What happens, and what should";
    const label = says("actual") ? (says("expected") ? both : "What happens") : "What should happen";
    return words.includes("\n") || words.length > 200
      ? [text(`${label}:`), { kind: "code", text: words }]
      : [text(`${label}: ${quote(words.replace(/^`([^`]+)`$/, "$1"), 200)}`)];
  });
}
