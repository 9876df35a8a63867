// A report's code as a program that builds against a commit's build.

import { PackageUnavailable } from "../../../engine/build/packages.js";
import type { Case } from "../../../engine/judge/case.js";
import { choose, type Reading } from "../../../engine/workloads/choose.js";
import { readCodeBlocks, readGivenCode } from "../../../engine/workloads/read/blocks.js";
import { candidatesOf } from "../../../engine/workloads/read/candidates.js";
import { whyNoCode } from "../../../engine/workloads/read/no-code.js";
import { requestedPackages } from "../../../engine/workloads/requested-packages.js";
import { CompilerGaveUp } from "../../../platform/compiler/compiler.js";
import { quote } from "../../../platform/support/text.js";
import { unixLines } from "../../../report/decode.js";
import { readDocument } from "../../../report/document.js";
import { readProject } from "../../../report/project.js";
import type { Report } from "../../../report/report.js";
import { readVersions } from "../../../report/versions.js";
import type { Side } from "../../perf/benchmark.js";
import { describeErrors, withWorkshop } from "../../perf/workshop.js";
import type { BisectContext } from "../options.js";
import type { Stop } from "./probe.js";

/** It is repaired on the first of the sides where it can be made to build. */
export async function prepareRepro(report: Report, sides: Side[], context: BisectContext): Promise<Case | Stop> {
  let reason = "";
  try {
    const reading = await read(report, sides, context);
    if (typeof reading === "string") return { status: "not-feasible", reason: reading };
    for (const side of sides) {
      const lineup = { runtimes: [side.runtime], focus: side.runtime, newest: side.runtime };
      const choice = await withWorkshop(context, side, (engine) =>
        choose(reading, lineup, engine, context.allowedPackages),
      );
      const { errors } = choice.report.draft;
      const isTheBug = errors.some(({ id }) => choice.report.claim.actual.diagnostics.includes(id));
      if (errors.length === 0 || isTheBug) return choice.report;
      reason ||= `The code builds at neither end: ${quote(describeErrors(errors), 300)}.`;
    }
  } catch (error) {
    if (!(error instanceof CompilerGaveUp || error instanceof PackageUnavailable)) throw error;
    reason = error.message;
  }
  return { status: "not-feasible", reason };
}

/** Or why there is no code. */
async function read(
  report: Report,
  sides: Side[],
  { toolchain, allowedPackages }: BisectContext,
): Promise<Reading | string> {
  const document = readDocument(report);
  const blocks = await readCodeBlocks(toolchain.compiler, document);
  const given = report.code === undefined ? undefined : await readGivenCode(toolchain.compiler, unixLines(report.code));
  if (given?.outline.items.length === 0) return "The code is empty.";
  const candidates = given ? [{ snippets: [given] }] : candidatesOf(blocks);
  if (candidates.length === 0) return whyNoCode(document, blocks);
  // A reporter gets the library from its package. Here the commit's build stands in for that.
  const built = sides.flatMap(({ libraries }) => [...(libraries?.keys() ?? [])]).map((name) => name.toLowerCase());
  const stated = readProject(document, report.code);
  const project = {
    ...stated,
    packages: stated.packages.filter(({ id }) => !built.includes(`${id.toLowerCase()}.dll`)),
  };
  const packages = await requestedPackages(toolchain, project, allowedPackages);
  const sourceBlocks = new Set(blocks.map(({ block }) => block));
  return { document, candidates, sourceBlocks, project, packages, versions: readVersions(document) };
}
