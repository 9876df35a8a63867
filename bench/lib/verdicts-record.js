// Runs reports and keeps all that the judge needs, so that it can be run again without .NET.
import { appendFileSync, writeFileSync } from "node:fs";
import pLimit from "p-limit";
import { isUnbuildable, withEngine } from "../../dist/engine/run/engine.js";
import { observationsOf } from "../../dist/engine/search/series.js";
import { offeredCode } from "../../dist/engine/workloads/find.js";
import { prepareReport } from "../../dist/engine/workloads/prepare.js";
import { surveyThoroughly } from "../../dist/features/repro/survey.js";
import { InputError } from "../../dist/platform/support/errors.js";
import { readSettings } from "../../dist/platform/support/settings.js";
import { Toolchain } from "../../dist/platform/toolchain.js";

export async function record(issues, out) {
  const settings = readSettings();
  const toolchain = new Toolchain(settings);
  const context = { toolchain, settings, allowedPackages: settings.allowedPackages, progress() {} };
  writeFileSync(out, "");
  await pLimit(settings.jobs).map(issues, async (issue) => {
    const recorded = await withEngine(context, (engine) => recordOne(issue, engine)).catch((error) => {
      if (!isUnbuildable(error) && !(error instanceof InputError)) throw error;
    });
    if (recorded) appendFileSync(out, `${JSON.stringify(recorded)}\n`);
  });
  await toolchain.close();
}

async function recordOne({ number, title, body, createdAt, package: id }, engine) {
  const report = { title, body };
  const options = id ? { package: [id] } : {};
  const found = await prepareReport(report, options, engine);
  if ("none" in found) return undefined;
  const { document } = found.reading;
  const { blocks } = await offeredCode(report, document, Boolean(id), engine);
  const { main } = (await surveyThoroughly({ ...found, options, engine })).surveyed;
  return {
    number,
    createdAt,
    package: id,
    report,
    programs: blocks.map(({ block }) => block?.text),
    draft: main.report.draft,
    versions: main.report.versions,
    settings: main.report.settings,
    focus: found.choice.target.label,
    points: main.points.map((point) => ({
      label: point.target.label,
      conditional: point.conditional,
      observations: observationsOf(point).map((one) => ({ ...one, output: one.output.slice(0, 100_000) })),
    })),
  };
}
