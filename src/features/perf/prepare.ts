// From a report to a benchmark that builds.

import { PackageUnavailable } from "../../engine/build/packages.js";
import { errorsOf } from "../../engine/run/engine.js";
import { type Draft, repair } from "../../engine/workloads/repair/repair.js";
import type { Snippet } from "../../engine/workloads/repair/tidy.js";
import { requestedPackages } from "../../engine/workloads/requested-packages.js";
import { baseWorkload } from "../../engine/workloads/settings.js";
import { CompilerGaveUp } from "../../platform/compiler/compiler.js";
import { listed, quote } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { type Document, readDocument } from "../../report/document.js";
import { readEnvironment } from "../../report/environment.js";
import { readProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import { readVersions } from "../../report/versions.js";
import type { PerfContext, Preparation, Side } from "./benchmark.js";
import { asBenchmarkClass } from "./class-repairs.js";
import { BENCHMARK_DOT_NET } from "./measure/harness.js";
import type { BenchmarkSource } from "./read/sources.js";
import { NO_CODE, readSubject } from "./read/subject.js";
import { suiteBenchmark } from "./suite/suite.js";
import { type BenchWorkshop, describeErrors, withWorkshop } from "./workshop.js";
import { readBlocks } from "./wrap/facts.js";
import { bareParts, timedParts } from "./wrap/parts.js";
import { wrap } from "./wrap/wrap.js";

/** The code is repaired until it builds on `side`. */
export async function prepareBenchmark(report: Report, side: Side, context: PerfContext): Promise<Preparation> {
  try {
    const subject = await readSubject(report, context.toolchain.compiler);
    if ("status" in subject) return subject;
    return await withWorkshop(context, side, (engine) =>
      "reported" in subject
        ? suiteBenchmark(subject.reported, report.createdAt, side.runtime, engine, context)
        : ownBenchmark(subject.sources, report, side, engine, context),
    );
  } catch (error) {
    if (error instanceof CompilerGaveUp || error instanceof PackageUnavailable)
      return { status: "build-failed", reason: error.message };
    throw error;
  }
}

async function ownBenchmark(
  usable: BenchmarkSource[],
  report: Report,
  side: Side,
  engine: BenchWorkshop,
  context: PerfContext,
): Promise<Preparation> {
  const document = readDocument(report);
  const failures: Preparation[] = [];
  for (const source of usable) {
    // Where the reporter's own benchmark does not build, some other snippet must not stand in for it.
    if (source.kind === "statements" && usable[0]?.kind !== "statements") break;
    const draft = await repaired(source, report, document, side, engine, context);
    const result = draft.errors.length > 0 ? notBuilt(draft) : await finish(source, draft, side, engine);
    if (result.status === "ready") return result;
    failures.push(result);
  }
  return failures[0] ?? { status: "no-benchmark", reason: NO_CODE };
}

async function repaired(
  source: BenchmarkSource,
  report: Report,
  document: Document,
  { runtime }: Side,
  engine: BenchWorkshop,
  context: PerfContext,
): Promise<Draft> {
  const { toolchain, allowedPackages } = context;
  const project = readProject(document, report.code);
  const packages = await requestedPackages(toolchain, project, allowedPackages);
  const { env } = readEnvironment(
    document,
    source.snippets.flatMap(({ outline }) => outline.strings),
  );
  const release = Math.max(0, ...readVersions(document).failing.map(majorOf)) || undefined;
  const base = {
    ...baseWorkload(project, release, env),
    optimize: true,
    packages: [...packages.usable, BENCHMARK_DOT_NET],
  };
  const snippets: Snippet[] =
    source.kind === "class"
      ? await Promise.all(source.snippets.map((one) => asBenchmarkClass(toolchain.compiler, one)))
      : source.snippets;
  const reportText = `${document.title}\n${document.parts.map(({ text }) => text).join("\n")}`;
  const draft = await repair(snippets, base, project.usings, { engine, runtime, allowedPackages, reportText });
  // What was done to make a repro run once and print has no bearing on a benchmark.
  const repairs = draft.repairs.filter(
    (line) => !/^(Printed|Called each benchmark|Added a runner|Sent the debug)/.test(line),
  );
  const lacking = [...packages.refused, ...packages.missing].slice(0, 5).map((id) => quote(id));
  const doubts = lacking.length > 0 ? [`It is without ${listed(lacking)}, which cannot be had here.`] : [];
  return { ...draft, program: { ...draft.program, debug: false }, repairs, doubts };
}

function notBuilt({ errors, doubts }: Pick<Draft, "errors" | "doubts">): Preparation {
  return {
    status: "build-failed",
    reason: [`The code does not build: ${quote(describeErrors(errors), 300)}.`, ...doubts].join(" "),
  };
}

async function finish(
  { kind }: BenchmarkSource,
  { program, repairs }: Draft,
  { runtime }: Side,
  engine: BenchWorkshop,
): Promise<Preparation> {
  if (kind === "class") {
    const entry = program.entry === "main" ? "main" : "none";
    return {
      status: "ready",
      benchmark: { origin: kind, program: { ...program, entry }, helpers: {}, filters: [], repairs },
    };
  }
  const { request } = await engine.request(program, runtime);
  const blocks = program.entry === "main" ? await readBlocks(engine.toolchain.compiler, request) : [];
  const timed = timedParts(blocks);
  const parts = timed.length > 0 ? timed : bareParts(blocks);
  if (parts.length === 0) return { status: "no-benchmark", reason: NO_CODE };
  const { source, helpers } = wrap(program.source, parts);
  engine.helpers = helpers;
  const errors = errorsOf(await engine.build({ ...program, source }, runtime));
  engine.helpers = {};
  if (errors.length > 0)
    return {
      status: "build-failed",
      reason: `The timed code cannot be wrapped as a benchmark: ${quote(describeErrors(errors), 300)}.`,
    };
  const origin = timed.length > 0 ? "stopwatch" : "statements";
  const wrapped = `Wrapped ${timed.length > 0 ? "what the clock times" : "the statements"} as a benchmark, with the code before as its set-up`;
  return {
    status: "ready",
    benchmark: { origin, program: { ...program, source }, helpers, filters: [], repairs: [...repairs, wrapped] },
  };
}
