import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { listed, plural, quote } from "../../platform/support/text.js";
import { type DraftPlace, draftPage, earlierList, hasDraft } from "./draft-page.js";
import type { Proposal } from "./evidence.js";
import { findingList } from "./finding-list.js";

const SHORT_SURFACE = 25;
const STATES = { met: "yes", unmet: "no", "for-a-person": "for a person to judge" };
const NOVELTY = {
  overloads: "overloads of existing members",
  members: "new members of existing types",
  types: "new types",
};

/** `after` follows the draft: what was pushed, and how to publish. */
export function proposalPage(proposal: Proposal, place: DraftPlace = {}, after: Page = []): Page {
  const { status, surface, findings, phase } = proposal;
  const notes = findings.filter(({ severity }) => severity === "note");
  const gathered = fold("Where it belongs, and what came before", background(proposal), phase === "gather");
  if (hasDraft(proposal)) {
    const rest = notes.filter(({ kind }) => !kind.endsWith("-break") && kind !== "targets");
    return [
      headline(proposal),
      ...draftPage(proposal, place),
      ...after,
      ...tests(proposal),
      ...checklist(proposal),
      ...fold("Notes", findingList(rest)),
      ...gathered,
    ];
  }
  const isShort = surface.split("\n").length <= SHORT_SURFACE;
  return [
    headline(proposal),
    ...findingList(findings.filter(({ severity }) => severity !== "note")),
    ...when(surface, ...fold("Surface", [{ kind: "code", language: "csharp", text: surface }], isShort)),
    ...when(
      status === "needs-prototype" && phase === null,
      text(
        "To get a draft, put the members' bodies in a C# block under `/reprobot propose` (extension members will do for a framework type), or name a branch with `--ref`.",
      ),
    ),
    ...tests(proposal),
    ...fold("Notes", findingList(notes)),
    ...gathered,
  ];
}

function fold(title: string, body: Page, open = false): Page {
  return when(body.length > 0, { kind: "fold", title, open, body });
}

function headline(proposal: Proposal): Element {
  const { status, findings, phase, release } = proposal;
  const count = (severity: string): number => findings.filter((finding) => finding.severity === severity).length;
  const warnings = count("warning") > 0 ? plural(count("warning"), "warning") : "no warning";
  const say = (strong: string, rest: string): Element => ({ kind: "finding", strong, rest });
  if (status === "blocked")
    return say(
      "Blocked.",
      `${plural(count("error"), "problem")} ${count("error") === 1 ? "stands" : "stand"} in the way of a draft.`,
    );
  if (status === "needs-input")
    return say(
      "There is no API to check yet.",
      'Please put the new types and members in a C# block under "API Proposal".',
    );
  if (phase !== null && phase !== "draft" && phase !== "publish")
    return say(`Nothing blocks in the ${phase} phase.`, `It gave ${warnings}. The other phases did not run.`);
  if (status === "needs-prototype")
    return say("Needs a prototype.", `The signatures were checked against ${release}, with ${warnings}.`);
  return say("Draft ready.", `Nothing blocks it, and it has ${warnings}.`);
}

function tests({ tests: run }: Proposal): Page {
  if (!run || run.results.length === 0) return [];
  const isProbes = run.source === "probes";
  const rows = run.results.map(({ name, result }) => [quote(name, 200), quote(result, 200)]);
  return fold(isProbes ? "Calls with nulls and boundary values" : "Tests", [
    { kind: "table", head: [isProbes ? "Call" : "Test", "Result"], rows },
  ]);
}

function checklist({ checklist: items }: Proposal): Page {
  const checked = items.filter(({ state }) => state !== "for-a-person");
  const title = `Checklist: ${checked.filter(({ state }) => state === "met").length} of ${checked.length} met`;
  return fold(title, [
    { kind: "table", head: ["Item", "Met"], rows: items.map((item) => [item.text, STATES[item.state]]) },
  ]);
}

function background(proposal: Proposal): Page {
  const { namespaces, libraries, area, novelty, workarounds, feedback, earlier } = proposal;
  const names = (items: string[]): string => listed(items.slice(0, 5).map((item) => quote(item)));
  const items = [
    novelty && `It adds ${NOVELTY[novelty]}.`,
    namespaces.length > 0 && `Namespace: ${names(namespaces)}`,
    libraries.length > 0 && `Library: ${names(libraries)}`,
    area && `Area: ${quote(area)}`,
  ].filter((item) => typeof item === "string");
  return [
    ...when(items.length > 0, { kind: "list", items }),
    ...when(
      workarounds.length > 0,
      text(
        "On what people do today, the author writes the following. If that is good enough, the proposal may end here.",
      ),
      { kind: "list", items: workarounds },
    ),
    ...when(
      feedback.length > 0,
      text("Reviewers last wrote:"),
      ...feedback.map((comment): Element => ({ kind: "code", text: comment })),
    ),
    ...when(earlier.length > 0 && !hasDraft(proposal), text("Earlier proposals like it:"), ...earlierList(earlier)),
  ];
}
