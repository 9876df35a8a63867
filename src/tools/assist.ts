// Where the rules end, a configured model goes on. If it fails, their answer stands.
import { bisectEvidenceSchema } from "../features/bisect/evidence.js";
import { explainCulprit } from "../features/bisect/explain-culprit.js";
import { proposalSchema } from "../features/proposal/evidence.js";
import { writePrototype } from "../features/proposal/write-prototype.js";
import { reproEvidenceSchema } from "../features/repro/evidence.js";
import { needsProgram, writeRepro } from "../features/repro/write-repro.js";
import type { ToolContext } from "../features/tool.js";
import { triageEvidenceSchema } from "../features/triage/evidence.js";
import { type Model, ModelFailed } from "../platform/model/model.js";
import { readDocument } from "../report/document.js";
import { isBugReport } from "../report/kind.js";
import type { Report } from "../report/report.js";
import type { ModelNote, StepResult } from "./results.js";

interface Case {
  report: Report;
  options: Record<string, unknown>;
  evidence: unknown;
  model: Model;
  context: ToolContext;
}

/** Undefined where the rules' answer lacks nothing. */
type Assist = (given: Case) => Promise<(Omit<ModelNote, "name"> & { evidence?: unknown }) | undefined>;

const ASSISTS: Record<string, Assist> = {
  async repro({ report, options, evidence, model, context }) {
    const before = reproEvidenceSchema.parse(evidence);
    const isWorthIt = needsProgram(before) && (before.status === "build-failed" || isBugReport(readDocument(report)));
    return isWorthIt ? writeRepro(report, before, options, model, context) : undefined;
  },
  // The recommendation stays that of the rules: no issue is to be closed over a model's program.
  async triage({ report, options: { runtimes }, evidence, model, context }) {
    const { type, repro } = triageEvidenceSchema.parse(evidence);
    if (type !== "bug" || !repro || !needsProgram(repro)) return undefined;
    const written = await writeRepro(report, repro, { runtimes }, model, context);
    return { wrote: written.wrote, repro: written.evidence };
  },
  async propose({ report, options, evidence, model, context }) {
    const sketch = proposalSchema.parse(evidence);
    if (sketch.status !== "needs-prototype" || sketch.phase === "gather" || sketch.phase === "research")
      return undefined;
    return { wrote: "prototype", evidence: await writePrototype(report, sketch, options, model, context) };
  },
  async bisect({ report, evidence, model, context }) {
    const found = bisectEvidenceSchema.parse(evidence);
    if (found.status !== "found" || found.diff.length === 0) return undefined;
    return { text: await explainCulprit(report, found, model, context.signal) };
  },
};

export async function assist(result: StepResult, given: Omit<Case, "evidence">): Promise<StepResult> {
  const { name } = given.model;
  try {
    const added = await ASSISTS[result.tool]?.({ ...given, evidence: result.evidence });
    if (!added) return result;
    const { evidence = result.evidence, ...note } = added;
    return { ...result, evidence, model: { name, ...note } };
  } catch (error) {
    if (!(error instanceof ModelFailed)) throw error;
    return { ...result, model: { name, problem: error.message } };
  }
}
