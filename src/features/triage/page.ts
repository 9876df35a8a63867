// A triage on one screen: the finding, the runs, a few lines of advice, and the rest folded.

import { type Element, type Page, when } from "../../platform/page/page.js";
import { issueRef, listed, quote } from "../../platform/support/text.js";
import { releaseName } from "../../platform/support/versions.js";
import type { ReproEvidence } from "../repro/index.js";
import { reproPage } from "../repro/index.js";
import type { TriageEvidence, Wish } from "./evidence.js";
import { breakingChangesUrl } from "./rules/intent.js";

const WORDS = { keep: "KEEP", close: "CLOSE", "needs-info": "NEEDS INFO" };
const WISHES: Record<Wish["kind"], string> = {
  analyzer: "an analyzer or a code fix",
  maintenance: "work on the build, the tests or the code's structure",
  performance: "more speed or less memory",
  diagnostics: "better diagnostics",
  platform: "support for a platform",
  api: "new API",
  "behaviour-change": "a change to existing behaviour",
  feature: "new behaviour",
};
const WORTH_NAMING = 0.25;

export function triagePage(evidence: TriageEvidence): Page {
  const { safety, repro, reply, recommendation, confidence, priority, reason } = evidence;
  if (safety.some(({ kind }) => kind === "vulnerability")) {
    return [
      { kind: "finding", strong: "This may be a security report, so it was not analysed or run.", rest: reply ?? "" },
    ];
  }
  if (evidence.pullRequest)
    return [{ kind: "text", text: areaLine(evidence) ?? "No area stands out for this change." }];
  // A wish's code is a quotation or a sketch, and is not meant to build.
  const isSketch = evidence.wish && repro?.status === "build-failed";
  const ran = repro && (repro.status !== "no-repro" || repro.canOpen) && !isSketch ? runsOf(repro, evidence) : [];
  const isFolded = (element: Element): boolean => element.kind === "fold" && !element.open;
  const rank =
    recommendation === "keep"
      ? `${priority} priority, `
      : recommendation === "needs-info"
        ? "`needs-author-action`, "
        : "";
  const related = evidence.similar.filter(({ relation }) => relation !== "none");
  const said = [reason, ...evidence.notes].join();
  const others = related.filter(({ number }) => !said.includes(issueRef(number))).slice(0, 3);
  const began = repro?.fixedIn ? undefined : repro?.regression?.firstBad;
  const items = [
    ...safety
      .filter(
        ({ kind }) =>
          kind !== "attachment" || (evidence.type === "bug" && !repro?.canOpen && !repro?.reason.includes("archive")),
      )
      .map(({ message }) => message),
    [typeLine(evidence), areaLine(evidence)].filter(Boolean).join(" "),
    ...(evidence.wish ? [wishLine(evidence.wish)].filter(Boolean) : []),
    ...(others.length > 0 ? [`Related: ${listed(others.map(({ number }) => issueRef(number)))}.`] : []),
    ...evidence.notes,
  ];
  return [
    ...ran.filter((element) => !isFolded(element)),
    { kind: "finding", strong: `${WORDS[recommendation]}`, rest: `(${rank}${confidence} confidence). ${reason}` },
    { kind: "list", items },
    ...(began ? [breakingChanges(began)] : []),
    ...when(reply, {
      kind: "fold",
      title: "Suggested reply",
      body: [{ kind: "code", text: reply ?? "", language: "markdown" }],
    }),
    ...when(related.length > 0, {
      kind: "fold",
      title: "Earlier issues",
      body: [
        {
          kind: "table",
          head: ["Issue", "Title", "State", "Why"],
          rows: related.map(({ number, title, open, relation, sameFailure }) => [
            issueRef(number),
            quote(title, 90),
            open ? "open" : "closed",
            sameFailure ? "fails in the same way" : relation === "duplicate" ? "nearly the same text" : "same subject",
          ]),
        },
      ],
    }),
    ...ran.filter(isFolded),
  ];
}

function runsOf(repro: ReproEvidence, { type }: TriageEvidence): Page {
  const page = reproPage(repro);
  if (type !== "question" || repro.verdict !== "reproduced") return page;
  // "Reproduced" would call it a bug.
  const lead: Element = { kind: "finding", strong: "The code does what the question says.", rest: repro.reason };
  return page.with(
    page.findIndex(({ kind }) => kind === "finding"),
    lead,
  );
}

function breakingChanges(version: string): Element {
  const text = `Check the breaking changes of ${releaseName(version)}, which were not read`;
  return { kind: "link", text, url: breakingChangesUrl(version) };
}

/** Only what the text gives a sign of. */
function wishLine({ kind, feasibility, feasibilityWhy, cost, costWhy }: Wish): string {
  const grades = [
    feasibility !== "unclear" && `feasibility: ${feasibility} (${feasibilityWhy})`,
    cost !== "unclear" && `cost: ${cost} (${costWhy})`,
  ].filter(Boolean);
  // "New behaviour" is only what is left when no other kind fits.
  const asks = kind !== "feature" && `It asks for ${WISHES[kind]}.`;
  return [asks, grades.length > 0 && `From the text alone, ${grades.join("; ")}.`].filter(Boolean).join(" ");
}

function typeLine({ type, reproQuality, repro }: TriageEvidence): string {
  const name = { "api-suggestion": "API suggestion", "wrong-repository": "wrong repository" }[type as string] ?? type;
  // A repro that was not opened cannot be graded, and the comment has said so already.
  if (type !== "bug" || repro?.canOpen) return `Type: ${name}.`;
  const quality = reproQuality === "none" ? "no repro" : `a ${reproQuality} repro`;
  return `Type: bug, with ${quality}${repro || reproQuality === "none" ? "" : " that was not run"}.${repro?.status === "no-repro" && reproQuality !== "none" ? ` ${repro.reason}` : ""}`;
}

function areaLine({ areas, apply, currentArea }: TriageEvidence): string | undefined {
  const [best] = areas;
  const chance = (score: number): string => `${Math.min(99, Math.round(score * 100))}%`;
  if (currentArea && (!apply || apply === currentArea)) return undefined;
  // A score is the chance for an issue that nobody has sorted. Against a person's choice it is far lower.
  if (best && apply && currentArea)
    return `Area: ${quote(currentArea)} is set; check ${quote(apply)} too, since ${best.why}.`;
  if (best && apply) return `Area: ${quote(apply)} (${chance(best.score)}), since ${best.why}.`;
  const likely = areas
    .filter(({ score }) => score >= WORTH_NAMING)
    .map(({ label, score }) => `${quote(label)} (${chance(score)})`);
  return likely.length > 0 ? `Area: unsure; perhaps ${listed(likely, "or")}.` : undefined;
}

/** Whether a maintainer would be glad of the comment, though nobody asked for it. */
export function isWorthSaying(evidence: TriageEvidence): boolean {
  const { type, safety, duplicateOf, belongsIn, similar } = evidence;
  if (evidence.repro?.libraryUnavailable) return false;
  const answered = type === "question" && similar.some(({ relation, open }) => relation !== "none" && !open);
  return (
    runIsNews(evidence) ||
    answered ||
    duplicateOf !== null ||
    belongsIn !== null ||
    safety.some(({ kind }) => kind !== "attachment")
  );
}

function runIsNews({ repro, type, recommendation }: TriageEvidence): boolean {
  if (!repro) return false;
  if (repro.verdict !== "inconclusive") return true;
  if (type !== "bug" || repro.obstructed) return false;
  if (repro.canOpen) return true;
  return repro.status === "build-failed" ? recommendation === "needs-info" : repro.status !== "no-repro";
}
