// What a report points at, before anything of the repository is built.

import type { Context } from "../../../engine/context.js";
import { onRuntime } from "../../../engine/model.js";
import type { Runtime } from "../../../platform/runtimes/runtime.js";
import { unique } from "../../../platform/support/text.js";
import { framesIn } from "../../../report/claims/traces.js";
import { blocksOf, proseOf, readDocument } from "../../../report/document.js";
import type { Report } from "../../../report/report.js";
import { type Benchmark, prepareBenchmark, readAutofiler, sourcesOf, touchedApis } from "../../perf/index.js";

const SCAFFOLDING =
  /^(System|Microsoft|Console|WriteLine|Main|Program|Stopwatch|StartNew|Elapsed\w*|Benchmark\w*|Global(Setup|Cleanup)|Params|Attributes|Tests?|Perf|Int32|Generic)$/;

export interface Clues {
  /** Names of types and members. */
  names: string[];
  /** Assemblies and namespaces, such as `System.Linq`. */
  homes: string[];
  benchmark?: Benchmark;
}

/** Given a `release`, the code is compiled against it, which tells exactly which framework APIs it calls. */
export async function cluesOf(report: Report, context: Context, release?: Runtime): Promise<Clues> {
  const document = readDocument(report);
  const reported = readAutofiler(report);
  const sources = reported ? [] : await sourcesOf(context.toolchain.compiler, document, report.code);
  const outlines = sources.flatMap(({ snippets }) => snippets.map(({ outline }) => outline));
  const quoted = reported ? [] : [...`${document.title}\n${proseOf(document)}`.matchAll(/`([\w.]{3,200})[`(<]/g)];
  const qualified = [
    ...(reported?.benchmarks.map(({ name }) => name.replace(/\(.*/s, "")) ?? []),
    ...(reported?.filters ?? []),
    ...quoted.map((match) => match[1] ?? ""),
    ...(reported ? [] : blocksOf(document).flatMap(({ text }) => framesIn(text).slice(0, 8))),
    ...outlines.flatMap(({ items }) => items.filter(({ kind }) => kind === "using").flatMap(({ names }) => names)),
  ].map((name) => name.replace(/<[^.]*>|\*/g, ""));

  const side = release && onRuntime(release);
  const prepared = side && (await prepareBenchmark(report, side, context));
  const benchmark = prepared?.status === "ready" ? prepared.benchmark : undefined;
  const apis =
    side && benchmark ? (await touchedApis(benchmark, side, context)).filter(({ measured }) => measured) : [];
  const names = [
    ...apis.flatMap(({ type, member }) => [type.replace(/.*[.+]/, ""), member]),
    // dotnet/performance names a class after what it measures, as in `Perf_String` and `RegexTests`.
    ...qualified
      .flatMap((name) => name.split(/[._]/))
      .map((name) => name.replace(/(?<=.)(Tests?|Benchmarks?|Perf)$/, "")),
    ...(apis.length > 0 ? [] : outlines.flatMap(({ words }) => words)),
  ];
  return {
    names: unique(names).filter((name) => /^[A-Z]\w/.test(name) && !SCAFFOLDING.test(name)),
    homes: unique([...apis.map(({ assembly }) => assembly), ...qualified]).filter((name) => name.includes(".")),
    benchmark,
  };
}
