// A report's code as a workload that builds against a commit's build.

import { describeErrors } from "../../../engine/build/compilation.js";
import type { Context } from "../../../engine/context.js";
import type { Case } from "../../../engine/judge/case.js";
import type { Target } from "../../../engine/model.js";
import { isUnbuildable, withEngine } from "../../../engine/run/engine.js";
import { findWorkload } from "../../../engine/workloads/find.js";
import { quote } from "../../../platform/support/text.js";
import { reportedDiagnostics } from "../../../report/claims/expectation.js";
import { readDocument } from "../../../report/document.js";
import type { Report } from "../../../report/report.js";
import type { Stop } from "./probe.js";

/** Repairs the code against the first of `sides` on which it can be made to build. */
export async function prepareRepro(report: Report, sides: Target[], context: Context): Promise<Case | Stop> {
  const stop = (reason: string): Stop => ({ status: "not-feasible", reason });
  try {
    const options = { targets: async () => sides, aboutLibrary: sides.some(({ library }) => library) };
    const found = await withEngine(context, (engine) => findWorkload(report, readDocument(report), options, engine));
    if ("none" in found) return stop(found.none);
    const { draft, claim } = found.choice.report;
    if (draft.errors.length === 0 || draft.errors.some(({ id }) => reportedDiagnostics(claim).includes(id)))
      return found.choice.report;
    return stop(`The code builds at neither end: ${quote(describeErrors(draft.errors), 300)}.`);
  } catch (error) {
    if (isUnbuildable(error)) return stop(error.message);
    throw error;
  }
}
