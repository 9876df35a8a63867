// The gather phase: what the author wrote, what is missing, and what came before.

import { clip } from "../../platform/support/text.js";
import { type Part, proseOf, readDocument } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import { areaScheme, describeMatch, findSimilar, type TriageContext } from "../triage/index.js";
import type { ProposalCode } from "./code.js";
import type { Background, Passage } from "./evidence.js";
import { type Finding, note, warning } from "./finding.js";
import { readForm } from "./form.js";

const WORKAROUND =
  /\bwork(s|ed|ing)?[ -]?arounds?\b|\b(today|currently|right now|at the moment)\b.{0,80}\b(have|has|need|needs|forced|must|only way)\b|\b(by hand|manually|only way)\b/i;
const PROPOSAL = /\bapi (proposal|suggestion)\b|^#+ *proposed api/im;
const OUTCOMES: [string, string][] = [
  ["api-approved", "approved"],
  ["api-needs-work", "sent back for more work"],
  ["api-ready-for-review", "ready for review"],
  ["needs-author-action", "waiting for its author"],
  ["no-recent-activity", "no recent activity"],
  ["duplicate", "a duplicate"],
  ["blocked", "blocked"],
];
const LEAST_AREA_SCORE = 0.5;

export async function gather(report: Report, context: TriageContext): Promise<Background> {
  const document = readDocument(report);
  const form = readForm(document);
  const knowledge = await context.knowledge();
  const matches = await findSimilar(report, knowledge, context.progress, context.signal);
  const earlier = matches.flatMap((match) => {
    const { number, title, open, relation } = describeMatch(match, report, knowledge, false);
    const other = knowledge.history.textOf(number);
    const labels = other && "labels" in other && Array.isArray(other.labels) ? other.labels : [];
    const isProposal =
      labels.some((label) => `${label}`.startsWith("api-")) || PROPOSAL.test(`${title}\n${other?.body}`);
    const why = OUTCOMES.find(([label]) => labels.includes(label))?.[1];
    return relation !== "none" && isProposal
      ? [{ number, title, outcome: `${open ? "open" : "closed"}${why ? `, ${why}` : ""}` }]
      : [];
  });
  const [guess] = (await knowledge.models()).area.predict(report, knowledge.history.neighbours(report));
  const sentences = proseOf(document).split(/(?<=[.!?])\s+|\n/);
  return {
    sections: {
      motivation: passagesOf(form.motivation),
      decisions: passagesOf(form.decisions),
      alternatives: passagesOf(form.alternatives),
      risks: passagesOf(form.risks),
      questions: passagesOf(form.questions),
      scope: passagesOf(form.scope),
    },
    workarounds: sentences
      .filter((sentence) => WORKAROUND.test(sentence))
      .slice(0, 3)
      .map((sentence) => clip(sentence, 300)),
    feedback: report.labels?.includes("api-needs-work") ? (report.feedback ?? []).map((text) => clip(text, 1500)) : [],
    area: report.labels?.find(areaScheme()) ?? (guess && guess.score >= LEAST_AREA_SCORE ? guess.label : null),
    earlier: earlier.slice(0, 5),
  };
}

function passagesOf(parts: Part[]): Passage[] {
  return parts.map((part) =>
    part.kind === "block" ? { text: part.text, language: part.language } : { text: part.text },
  );
}

/** Asks the author for each missing section, since Reprobot must not make one up. */
export function sectionFindings(
  report: Report,
  { sections }: Background,
  code: ProposalCode,
  hasSurface: boolean,
): Finding[] {
  const missing = [
    !sections.motivation.some(({ language }) => language === undefined) &&
      "Background and motivation is missing. Who needs this, for what, and what do they do today?",
    hasSurface && code.usage.length === 0 && "API Usage is missing. Please add a short program that uses the API.",
  ];
  return [
    ...missing.flatMap((message) => (message ? [warning("sections", message)] : [])),
    ...(hasSurface && sections.alternatives.length === 0
      ? [note("sections", "Alternative Designs is empty. What else was considered?")]
      : []),
    ...(report.labels?.includes("api-needs-work")
      ? [note("feedback", "Reviewers have labelled this `api-needs-work`.")]
      : []),
  ];
}
