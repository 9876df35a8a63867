// Takes a proposal through its phases, as far as its code allows.
import * as z from "zod";
import type { Context } from "../../engine/context.js";
import { InputError } from "../../platform/support/errors.js";
import { unique } from "../../platform/support/text.js";
import { releaseName } from "../../platform/support/versions.js";
import { readDocument } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import { publishOptionsSchema } from "../publishing.js";
import { sectionFindings } from "./background.js";
import { holdAgainstChecklist } from "./checklist.js";
import { isType } from "./checks/exists.js";
import { namingFindings } from "./checks/naming.js";
import { parityFindings } from "./checks/parity.js";
import { nameOf } from "./checks/rule.js";
import { sortCode } from "./code.js";
import { type Background, PHASES, type Phase, type Proposal } from "./evidence.js";
import { bySeverity } from "./finding.js";
import { readForm } from "./form.js";
import { newestFramework } from "./framework.js";
import { studyBranch } from "./from-branch.js";
import { studyCode } from "./from-code.js";
import type { ProposedApi } from "./host.js";
import type { Brief, Study } from "./study.js";

export const proposeOptionsSchema = z.object({
  ref: z.string().optional().describe("A branch or commit of the repository that holds the prototype"),
  base: z.string().optional().describe("What the prototype's branch is compared with, if not the default branch"),
  phase: z
    .enum(PHASES)
    .optional()
    .describe(`Run one phase: ${PHASES.join(", ")}`),
  ...publishOptionsSchema.shape,
});
export type ProposeOptions = z.infer<typeof proposeOptionsSchema>;

export async function propose(
  report: Report,
  background: Background,
  options: ProposeOptions,
  context: Context,
): Promise<Proposal> {
  const { phase = null, ref } = options;
  const { project, toolchain } = context;
  if (ref !== undefined && !project) throw new InputError("usage", "`--ref` needs `--repo`.");
  const wants = (other: Phase): boolean =>
    phase === null || phase === other || phase === "draft" || phase === "publish";
  if (options.publish && !wants("draft"))
    throw new InputError("usage", `The ${phase} phase makes no draft to publish.`);
  if (phase === "publish" && !options.publish)
    throw new InputError("usage", "The publish phase needs `--publish comment`, `issue` or `pr`.");
  const document = readDocument(report);
  const form = readForm(document);
  const title = document.title.replace(
    /^\s*(\[[^\]]*(proposal|suggestion)[^\]]*\]|api (proposal|suggestion)(?=\s*:))\s*:?\s*/i,
    "",
  );
  const code = await sortCode(toolchain.compiler, report, document, form);
  const framework = await newestFramework(context);
  const brief: Brief = { title, code, framework, wants, context };

  // A code block under the command wins over the pull request's own branch.
  const head = ref ?? (report.code === undefined ? (project?.pull?.head ?? project?.current) : undefined);
  const base = options.base ?? (ref === undefined ? project?.pull?.base : undefined);
  const study =
    project && head !== undefined
      ? await studyBranch({ repository: await project.open(), head, base, ...context.settings.runtimeBuild }, brief)
      : await studyCode(brief, report.code !== undefined);
  const { entries, findings: own, ...studied } = study;
  const findings = bySeverity([
    ...own,
    ...(wants("research") ? [...namingFindings(entries), ...parityFindings(entries)] : []),
    ...(wants("gather") ? sectionFindings(report, background, code, study.surface !== "") : []),
  ]);
  const fresh = entries.filter(({ exists }) => !exists);
  const lead =
    fresh.find((entry) => isType(entry) && !entry.name.endsWith("Extensions")) ??
    fresh.find((entry) => !isType(entry)) ??
    entries[0];
  const facts = {
    status: findings.some(({ severity }) => severity === "error") ? ("blocked" as const) : statusOf(study),
    ...studied,
    findings,
    phase,
    title: title || (lead ? nameOf(lead) : ""),
    name: slug(lead ? nameOf(lead) : title),
    release: releaseName(framework.runtime.version),
    namespaces: unique(entries.map((entry) => entry.namespace)).filter(Boolean),
    novelty: noveltyOf(fresh),
    ...background,
  };
  return { ...facts, checklist: facts.status === "ready" && wants("draft") ? holdAgainstChecklist(facts) : [] };
}

function statusOf({ surface, prototype }: Study): Proposal["status"] {
  return surface === "" ? "needs-input" : prototype ? "ready" : "needs-prototype";
}

function noveltyOf(fresh: ProposedApi[]): Proposal["novelty"] {
  if (fresh.length === 0) return null;
  if (fresh.some(isType)) return "types";
  return fresh.every(({ name, neighbours }) => neighbours.some((other) => other.name === name))
    ? "overloads"
    : "members";
}

function slug(name: string): string {
  const words = name.match(/[A-Z]+(?![a-z])\d*|[A-Za-z][a-z\d]*/g) ?? ["api"];
  return words.slice(0, 8).join("-").toLowerCase().slice(0, 60);
}
