// The `perf` tool: reads a report's benchmark, chooses what to compare, and measures it.

import { supplies } from "../../engine/build/built-library.js";
import type { Context } from "../../engine/context.js";
import type { Target } from "../../engine/model.js";
import { withEngine } from "../../engine/run/engine.js";
import { buildOwner, libraryRuntime } from "../../engine/targets/commits.js";
import type { LibraryHints } from "../../engine/workloads/library-hints.js";
import { libraryHints } from "../../engine/workloads/library-hints.js";
import { InputError } from "../../platform/support/errors.js";
import { unique } from "../../platform/support/text.js";
import { checkSize, type Report } from "../../report/report.js";
import { touchedApis } from "./apis.js";
import type { Benchmark, Preparation, Refusal } from "./benchmark.js";
import { compare } from "./compare.js";
import type { PerfEvidence } from "./evidence.js";
import { withLibrarySides } from "./libraries.js";
import type { PerfOptions } from "./options.js";
import { differencesFrom, thisMachine } from "./platform.js";
import { prepareBenchmark } from "./prepare.js";
import { profileBothSides } from "./profile.js";
import { readAutofiler } from "./read/autofiler.js";
import { readSubject } from "./read/subject.js";
import { comparesBuilds, namedRuntimes, runtimeSides } from "./sides.js";
import { deciding, severityOf } from "./verdict.js";
import { benchmarkedLibrary, versionSides } from "./version-sides.js";

type PerfResult = Pick<PerfEvidence, "verdict" | "reason"> & Partial<PerfEvidence>;

const MAX_APIS = 12;

export async function perf(report: Report, options: PerfOptions, context: Context): Promise<PerfEvidence> {
  checkSize(report);
  const reported = readAutofiler(report) ?? null;
  const machine = thisMachine();
  const { verdict, reason, ...found } =
    reported && options.run === false
      ? ({ verdict: "inconclusive", reason: "The report was read, and nothing was run." } as PerfResult)
      : await investigate(report, options, context);
  const measured = found.benchmarks ?? [];
  const worse =
    measured.length > 0
      ? measured.filter((result) => result.verdict === "regression")
      : (reported?.benchmarks ?? []).filter(({ ratio }) => ratio > 1);
  return {
    verdict,
    reason,
    severity: severityOf(worse.map(({ ratio }) => ratio)),
    ...{ benchmarks: [], comparisons: [], reported, origin: null, program: null, repairs: [], notes: [] },
    ...{ machine, differences: differencesFrom(report, reported, machine), apis: [], explanation: null },
    ...found,
  };
}

async function investigate(report: Report, options: PerfOptions, context: Context): Promise<PerfResult> {
  // The options are checked first, so that a wrong one is reported even where there is no code.
  const project = comparesBuilds(report, options, context.project) ? context.project : undefined;
  const named = await namedRuntimes(options, context);
  const subject = await readSubject(report, context.toolchain.compiler);
  if ("status" in subject) return refused(subject);
  if (project && options.run === false)
    return { verdict: "inconclusive", reason: "There is a benchmark, and nothing was built or run." };

  if (!project) {
    return withEngine(context, async (engine) => {
      const library = await benchmarkedLibrary("sources" in subject ? subject.sources : [], report, options, engine);
      const found = library
        ? await versionSides(library, named, report, options, context)
        : await runtimeSides(named, report, context);
      if ("status" in found) return refused(found);
      return investigateOn(
        found.sides,
        found.notes,
        report,
        options,
        context,
        library && libraryHints(library, report, context),
      );
    });
  }
  if (named.length > 1)
    throw new InputError(
      "bad-option",
      "Two builds of a library are compared on one runtime.",
      "Give one in --runtimes.",
    );
  const runtime = named[0] ?? (await libraryRuntime(undefined, context));
  const result = await withLibrarySides(
    project,
    options,
    { runtime, owner: buildOwner(report, context) },
    context,
    (sides) => investigateOn(sides, [`Both ran on ${runtime.version}.`], report, options, context),
  );
  return "status" in result ? refused(result) : result;
}

async function investigateOn(
  sides: Target[],
  notes: string[],
  report: Report,
  options: PerfOptions,
  context: Context,
  library?: LibraryHints,
): Promise<PerfResult> {
  const prepared = await prepareOnAny(report, sides, context, library);
  if (prepared.status !== "ready") return refused(prepared);
  const benchmark = options.filter ? { ...prepared.benchmark, filters: [options.filter] } : prepared.benchmark;
  const shown = { origin: benchmark.origin, program: benchmark.workload.source, repairs: benchmark.repairs, notes };
  if (options.run === false)
    return { ...shown, verdict: "inconclusive", reason: "The benchmark builds, and it was not run." };
  const found = await measure(benchmark, sides, options, context);
  return { ...shown, ...found, notes: [...notes, ...(found.notes ?? [])] };
}

function refused({ status, reason }: Refusal): PerfResult {
  return { verdict: status === "not-applicable" ? status : "inconclusive", reason };
}

/** Code that does not build on the base is repaired on the last side, so the result can say what the base lacks. */
async function prepareOnAny(
  report: Report,
  sides: Target[],
  context: Context,
  library?: LibraryHints,
): Promise<Preparation> {
  const [base, last] = [sides[0], sides.at(-1)];
  if (!base || !last) throw new Error("A comparison takes two or more sides.");
  const first = await prepareBenchmark(report, base, context, library);
  const second = first.status === "build-failed" ? await prepareBenchmark(report, last, context, library) : first;
  return second.status === "ready" ? second : first;
}

async function measure(
  benchmark: Benchmark,
  sides: Target[],
  options: PerfOptions,
  context: Context,
): Promise<PerfResult> {
  const limits = { maxCases: options.cases, timeMs: options.minutes && options.minutes * 60_000 };
  const comparisons = await compare(benchmark, sides, context, limits);
  const chosen = deciding(comparisons);
  const { verdict, reason, benchmarks } = chosen;
  const [base, changed, [result]] = [sides[0], sides[comparisons.indexOf(chosen) + 1], benchmarks];
  if (!base || !changed || !result) return { verdict, reason, benchmarks, comparisons };

  const differs = verdict === "regression" || verdict === "improvement";
  const [touched, explanation] = await Promise.all([
    touchedApis(
      benchmark,
      changed,
      context,
      (differs ? [result] : benchmarks).map(({ name }) => name),
    ),
    differs && options.explain !== false ? profileBothSides(benchmark, [base, changed], result, context) : null,
  ]);
  const apis = unique(touched.filter(({ measured }) => measured).map(({ type, member }) => `${type}.${member}`));
  const unused = changed.library?.kind === "build" && !touched.some(({ assembly }) => supplies(changed, assembly));
  const notes = [
    ...(benchmark.origin === "statements"
      ? ["Which of the statements to time is a guess. Check it under Benchmark."]
      : []),
    ...(unused
      ? ["The benchmark names nothing in the libraries that were built, so it may not reach the change."]
      : []),
    ...(explanation === undefined ? ["The case could not be profiled."] : []),
  ];
  return {
    verdict,
    reason,
    benchmarks,
    comparisons,
    notes,
    apis: apis.slice(0, MAX_APIS),
    explanation: explanation ?? null,
  };
}
