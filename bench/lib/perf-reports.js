// How many real performance issues yield a benchmark that builds, and how many of those run.
import { chooseCases, listCases } from "../../dist/features/perf/measure/cases.js";
import { BenchmarkFailed, orFailure, withProcesses } from "../../dist/features/perf/measure/process.js";
import { takeSample } from "../../dist/features/perf/measure/sample.js";
import { prepareBenchmark } from "../../dist/features/perf/prepare.js";
import { readAutofiler } from "../../dist/features/perf/read/autofiler.js";
import { readSubject } from "../../dist/features/perf/read/subject.js";
import { readIssues } from "./issues.js";

export async function reports(file, context, verbose) {
  const issues = readIssues(file);
  const filed = issues.filter(({ user }) => JSON.stringify(user ?? "").includes("performanceautofiler"));
  const whole = filed.map(readAutofiler).filter(isWhole);
  const rows = whole.flatMap(({ benchmarks }) => benchmarks).length;
  console.log(
    `Autofiler issues that give commits, filters, ratios and platform: ${whole.length} of ${filed.length}, with ${rows} benchmarks`,
  );

  const [runtime] = await context.toolchain.catalogue.resolve(["10"], console.error);
  const side = { label: runtime.version, runtime };
  const labelled = issues
    .filter((issue) => !filed.includes(issue))
    .filter(({ labels }) => labels.some((name) => name.startsWith("tenet-performance")));
  const counts = {};
  for (const report of labelled) {
    const subject = await readSubject(report, context.toolchain.compiler);
    const kind = subject.sources?.[0].kind ?? "no code";
    counts[kind] ??= { issues: 0, build: 0, run: 0 };
    counts[kind].issues++;
    if (!subject.sources) continue;
    const { benchmark, reason } = await prepareBenchmark(report, side, context);
    const first =
      benchmark &&
      (await withProcesses(benchmark, [side], context, ([runner]) => orFailure(firstCase(runner, benchmark, context))));
    if (benchmark) counts[kind].build++;
    if (benchmark && !(first instanceof BenchmarkFailed)) counts[kind].run++;
    if (verbose) console.log(report.number, kind, reason ?? first.message ?? first);
  }
  console.log(`Other issues with a performance label, on ${runtime.version}:`);
  console.table(counts);
}

function isWhole(reported) {
  return (
    reported?.baseline &&
    reported.compare &&
    reported.filters.length &&
    reported.benchmarks.length &&
    reported.os &&
    reported.architecture
  );
}

async function firstCase(runner, benchmark, { toolchain }) {
  const [name] = chooseCases(await listCases(runner), benchmark);
  if (!name) throw new BenchmarkFailed("run", "no case");
  const { nanoseconds } = await takeSample(runner, name, (spec) => toolchain.pool.run(spec));
  return `${name}: ${nanoseconds.toPrecision(3)} ns`;
}
