// From a report to a benchmark that builds.

import { describeErrors, errorsOf } from "../../engine/build/compilation.js";
import type { Context } from "../../engine/context.js";
import type { Draft } from "../../engine/judge/case.js";
import type { Target } from "../../engine/model.js";
import { type Engine, isUnbuildable, withEngine } from "../../engine/run/engine.js";
import type { LibraryHints } from "../../engine/workloads/library-hints.js";
import { draftOn, type Reading, readBuild } from "../../engine/workloads/reading.js";
import { listed, quote } from "../../platform/support/text.js";
import { readDocument } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import type { Preparation } from "./benchmark.js";
import { asBenchmarkClass } from "./class-repairs.js";
import { withHarness } from "./measure/harness.js";
import type { BenchmarkSource } from "./read/sources.js";
import { NO_CODE, readSubject } from "./read/subject.js";
import { suiteBenchmark } from "./suite/suite.js";
import { readBlocks } from "./wrap/facts.js";
import { bareParts, timedParts } from "./wrap/parts.js";
import { wrap } from "./wrap/wrap.js";

/** The code is repaired until it builds on `side`. */
export async function prepareBenchmark(
  report: Report,
  side: Target,
  context: Context,
  library?: LibraryHints,
): Promise<Preparation> {
  try {
    const subject = await readSubject(report, context.toolchain.compiler);
    if ("status" in subject) return subject;
    return await withEngine(context, (engine) =>
      "reported" in subject
        ? suiteBenchmark(subject.reported, report.createdAt, side, engine)
        : ownBenchmark(subject.sources, report, side, engine, library),
    );
  } catch (error) {
    if (isUnbuildable(error)) return { status: "build-failed", reason: error.message };
    throw error;
  }
}

async function ownBenchmark(
  usable: BenchmarkSource[],
  report: Report,
  side: Target,
  engine: Engine,
  library?: LibraryHints,
): Promise<Preparation> {
  const stated = await readBuild(report, readDocument(report), [side], engine, library);
  const reading = { ...stated, packages: { ...stated.packages, usable: withHarness(stated.packages.usable) } };
  const failures: Preparation[] = [];
  for (const source of usable) {
    // Where the reporter's own benchmark does not build, some other snippet must not stand in for it.
    if (source.kind === "statements" && usable[0]?.kind !== "statements") break;
    const draft = await repaired(source, reading, side, engine);
    const result = draft.errors.length > 0 ? notBuilt(draft) : await finish(source, draft, side, engine);
    if (result.status === "ready") return result;
    failures.push(result);
  }
  return failures[0] ?? { status: "no-benchmark", reason: NO_CODE };
}

async function repaired(
  { kind, snippets }: BenchmarkSource,
  reading: Reading,
  side: Target,
  engine: Engine,
): Promise<Draft> {
  const opened = await Promise.all(
    snippets.map((one) => (kind === "class" ? asBenchmarkClass(engine.toolchain.compiler, one) : one)),
  );
  const { draft } = await draftOn([side], opened, reading, engine);
  const lacking = [...reading.packages.refused, ...reading.packages.missing].slice(0, 5).map((id) => quote(id));
  return {
    ...draft,
    workload: { ...draft.workload, optimize: true, debug: false },
    // What was done to make a repro run once and print has no bearing on a benchmark.
    repairs: draft.repairs.filter((line) => !draft.scaffolding.includes(line)),
    doubts: lacking.length > 0 ? [`${listed(lacking)} could not be restored here.`] : [],
  };
}

function notBuilt({ errors, doubts }: Pick<Draft, "errors" | "doubts">): Preparation {
  return {
    status: "build-failed",
    reason: [`The code does not build: ${quote(describeErrors(errors), 300)}.`, ...doubts].join(" "),
  };
}

async function finish(
  { kind }: BenchmarkSource,
  { workload, repairs }: Draft,
  side: Target,
  engine: Engine,
): Promise<Preparation> {
  if (kind === "class") {
    const driver = workload.driver === "console" ? "console" : "build";
    return {
      status: "ready",
      benchmark: { origin: kind, workload: { ...workload, driver }, filters: [], repairs },
    };
  }
  const { request } = await engine.compilation(workload, side);
  const blocks = workload.driver === "console" ? await readBlocks(engine.toolchain.compiler, request) : [];
  const timed = timedParts(blocks);
  const parts = timed.length > 0 ? timed : bareParts(blocks);
  if (parts.length === 0) return { status: "no-benchmark", reason: NO_CODE };
  const wrapper = { ...workload, ...wrap(workload.source, parts) };
  const errors = errorsOf(await engine.build(wrapper, side));
  if (errors.length > 0)
    return {
      status: "build-failed",
      reason: `The timed code cannot be wrapped as a benchmark: ${quote(describeErrors(errors), 300)}.`,
    };
  const origin = timed.length > 0 ? "stopwatch" : "statements";
  const wrapped = `Wrapped ${timed.length > 0 ? "the timed code" : "the statements"} as a benchmark, with the code before as its set-up`;
  return {
    status: "ready",
    benchmark: { origin, workload: wrapper, filters: [], repairs: [...repairs, wrapped] },
  };
}
