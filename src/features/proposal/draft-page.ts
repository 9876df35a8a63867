// The proposal as a review board reads it. A section with nothing to say is left out.

import { modelWords } from "../../platform/page/model-parts.js";
import { type Page, text, when } from "../../platform/page/page.js";
import { issueRef, listed, plural, quote } from "../../platform/support/text.js";
import type { Passage, Proposal } from "./evidence.js";
import { findingList } from "./finding-list.js";

const RISKS = ["source-break", "binary-break", "targets"];
const QUESTIONS = ["naming", "parity", "sections", "exists", "surface"];

export interface DraftPlace {
  /** The prototype's commit, once it is pushed. */
  link?: string;
  /** The issue that the text is from, for a draft that is published apart from it. */
  source?: number;
}

export function hasDraft({ status, phase }: Proposal): boolean {
  return status === "ready" && (phase === null || phase === "draft" || phase === "publish");
}

export function draftPage(proposal: Proposal, { link, source }: DraftPlace = {}): Page {
  const { sections, surface, usage, findings, earlier, writtenBy } = proposal;
  const byModel = (words?: string): Page => when(words, ...modelWords(writtenBy?.model ?? "", words ?? ""));
  const author = writtenBy
    ? ` The model ${quote(writtenBy.model)} wrote the prototype, its tests and the marked text.`
    : "";
  const warnings = findings.filter(({ severity }) => severity === "warning");
  const section = (title: string, body: Page): Page => when(body.length > 0, { kind: "heading", text: title }, ...body);
  const origin = source === undefined ? "The prose is the author's" : `The prose is from ${issueRef(source)}`;
  return [
    text(
      `Machine-drafted by Reprobot. ${origin}, the surface is generated from a prototype, and the risks come from checks on it.${author}`,
    ),
    ...section("Background and motivation", passages(sections.motivation)),
    ...section("API Proposal", [{ kind: "code", language: "csharp", text: surface }]),
    ...section(
      "API Usage",
      usage.flatMap(
        ({ program, output }): Page => [
          { kind: "code", language: "csharp", text: program },
          ...when(output.trim(), text("It prints:"), { kind: "code", text: output }),
        ],
      ),
    ),
    ...section("Design Decisions", [...passages(sections.decisions), ...byModel(writtenBy?.decisions)]),
    ...section("Alternative Designs", passages(sections.alternatives)),
    ...section("Risks", [{ kind: "list", items: risks(proposal) }, ...passages(sections.risks)]),
    ...section("Open Questions", [
      ...passages(sections.questions),
      ...findingList(warnings.filter(({ kind }) => QUESTIONS.includes(kind))),
      ...byModel(writtenBy?.questions),
    ]),
    ...section("Scope", passages(sections.scope)),
    ...section("Related issues", earlierList(earlier)),
    ...section("Prototype", [
      text(whatRan(proposal)),
      ...findingList(warnings.filter(({ kind }) => !RISKS.includes(kind) && !QUESTIONS.includes(kind))),
      ...byModel(writtenBy?.review),
      ...(link ? [{ kind: "link", text: "The prototype's commit", url: link } as const] : []),
    ]),
  ];
}

export function earlierList(earlier: Proposal["earlier"]): Page {
  return when(earlier.length > 0, {
    kind: "list",
    items: earlier.map(({ number, title, outcome }) => `${issueRef(number)} ${quote(title)} (${outcome})`),
  });
}

function whatRan({ prototype, usage, tests }: Proposal): string {
  const commit = prototype?.head ? ` at ${quote(prototype.head.slice(0, 10))}` : "";
  const count = (tests?.passed ?? 0) + (tests?.failed ?? 0);
  const tested = {
    issue: `the ${plural(count, "test")} that came with it ${count === 1 ? "passes" : "pass"}`,
    repository: `the repository's ${plural(count, "test")} ${count === 1 ? "passes" : "pass"}`,
    probes: `its members were called ${plural(count, "time")} with nulls and boundary values`,
  };
  return `${listed([
    `The prototype${commit} builds for ${listed((prototype?.targets ?? []).map((target) => quote(target)))}`,
    ...(usage.some(({ ran }) => ran) ? ["the usage example runs"] : []),
    ...(tests && count > 0 ? [tested[tests.source]] : []),
  ])}.`;
}

function risks({ findings, callsBound, prototype }: Proposal): string[] {
  function risk(label: string, kind: string, otherwise: string): string[] {
    const found = findings.filter((finding) => finding.kind === kind).map(({ message }) => message);
    return (found.length > 0 ? found : [otherwise]).map((message) => `${label}: ${message}`);
  }
  const isBranch = prototype?.source === "branch";
  const targets = listed((prototype?.targets ?? []).map((target) => quote(target)));
  const unchanged =
    callsBound > 0
      ? `${plural(callsBound, "call")} of the same names bind as before.`
      : "no existing call of these names was found that could change.";
  return [
    ...risk(
      "Binary",
      "binary-break",
      isBranch
        ? "ApiCompat finds no break against the base."
        : "nothing is removed or changed, and no existing type gets an abstract member.",
    ),
    ...risk("Source", "source-break", unchanged),
    ...risk(
      "Targets",
      "targets",
      isBranch
        ? `every target builds (${targets}), and .NET has all that the others have.`
        : `only ${targets} was built.`,
    ),
    "Performance: not measured.",
  ];
}

function passages(written: Passage[]): Page {
  return written.map(({ text: words, language }) =>
    language === undefined
      ? text(words)
      : { kind: "code", text: words, language: /^[\w#+-]{1,20}$/.test(language) ? language : "text" },
  );
}
