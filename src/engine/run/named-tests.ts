// Builds a repository's test project at a commit, and runs a few of its tests by name.
import { z } from "zod";
import type { Repository } from "../../platform/git/repository.js";
import { silent } from "../../platform/support/progress.js";
import { unique } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import type { BuildWorkspace } from "../build/msbuild/build.js";
import { buildToRun } from "../build/msbuild/build.js";
import type { BuildOutput } from "../build/msbuild/outputs.js";
import type { ProjectFile } from "../build/msbuild/projects.js";
import type { Context } from "../context.js";
import type { TestRun } from "./test-project.js";
import { runTests, sourcesForTests, testResultSchema } from "./test-project.js";

export interface NamedTest {
  /** With its namespace and its classes. */
  name: string;
  /** Its class is abstract, so it runs under the names of others. */
  inherited?: boolean;
}

export const namedResultSchema = testResultSchema.pick({ outcome: true, message: true }).extend({
  /** It failed once and passed once. */
  flaky: z.boolean().optional(),
});
export type NamedResult = z.infer<typeof namedResultSchema>;

export interface NamedResults {
  results: Map<string, NamedResult>;
  failure?: string;
}

export interface TestBuild {
  repository: Repository;
  commit: string;
  project: ProjectFile;
  from?: BuildWorkspace;
  /** The default is Debug, as for `dotnet test`. */
  configuration?: string;
}

const TIME_MS = { together: 300_000, alone: 60_000 };
const MAX_ALONE = 12;

export async function buildTests({ project, ...request }: TestBuild, context: Context): ReturnType<typeof buildToRun> {
  const { catalogue, sdk } = context.toolchain;
  const { core } = await catalogue.resolveOne(`${majorOf(sdk.version)}`, context.progress);
  const properties = { SatelliteResourceLanguages: "" };
  return buildToRun(
    {
      configuration: "Debug",
      ...request,
      project: project.path,
      runtime: core.version,
      emptyIfAbsent: true,
      properties,
    },
    { ...context, progress: silent },
  );
}

/** A failure is run again before it counts. `results` lacks the tests that the build does not have. */
export async function runNamedTests(
  { repository, commit, timeMs: most = Infinity }: Pick<TestBuild, "repository" | "commit"> & { timeMs?: number },
  output: BuildOutput,
  tests: NamedTest[],
  context: Context,
): Promise<NamedResults> {
  const sources = await sourcesForTests(repository, commit, output);
  const runtime = rollsForward(output)
    ? await context.toolchain.catalogue.resolveOne("6", context.progress)
    : undefined;
  const run = (some: NamedTest[], timeMs: number): Promise<TestRun> =>
    runTests(
      output,
      { sources, runtime, methods: unique(some.map(methodOf)), limits: { timeMs: Math.min(timeMs, most) } },
      context,
    );
  const results = new Map<string, NamedResult>();
  const first = await run(tests, TIME_MS.together);
  const diesOf = ({ process, failure }: TestRun): boolean =>
    process?.breach !== undefined || /crash|stack overflow|exit code 1[3-9]\d/i.test(failure ?? "");
  for (const test of tests) {
    const result = resultOf(test, first);
    if (result) results.set(test.name, result);
  }
  const failed = tests.filter(({ name }) => results.get(name)?.outcome === "failed");
  const again = failed.length > 0 ? await run(failed, TIME_MS.together) : undefined;
  for (const test of failed)
    if (again && resultOf(test, again)?.outcome === "passed")
      results.set(test.name, { outcome: "passed", flaky: true });
  if (!diesOf(first)) return { results, failure: results.size === 0 ? first.failure : undefined };
  // A test that takes the process down must not hide the others.
  for (const test of tests.filter(({ name }) => !results.has(name)).slice(0, MAX_ALONE)) {
    const alone = await run([test], TIME_MS.alone);
    const result = diesOf(alone) ? ({ outcome: "failed", message: alone.failure } as const) : resultOf(test, alone);
    if (result) results.set(test.name, result);
  }
  return { results };
}

/** Releases before .NET 6 need an OpenSSL that machines no longer have, so their tests run on that. */
export function rollsForward({ framework }: BuildOutput): boolean {
  return /^(netcoreapp|net5\.)/.test(framework);
}

function methodOf({ name }: NamedTest): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** A test with several rows of data fails if any of them does. */
function resultOf(test: NamedTest, { results }: TestRun): NamedResult | undefined {
  const rows = results.filter(({ method = "" }) =>
    test.inherited ? method.endsWith(`.${methodOf(test)}`) : method.replaceAll("+", ".") === test.name,
  );
  const row =
    rows.find(({ outcome }) => outcome === "failed") ?? rows.find(({ outcome }) => outcome === "passed") ?? rows[0];
  return row && { outcome: row.outcome, message: row.message };
}
