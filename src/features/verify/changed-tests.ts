// Finds the tests that a change adds or alters, and runs them with the change and without it.
import type { ProjectFile } from "../../engine/build/msbuild/projects.js";
import { findProjects, ownersOf, takesIn } from "../../engine/build/msbuild/projects.js";
import type { Context } from "../../engine/context.js";
import { faultIn } from "../../engine/judge/own-faults.js";
import type { NamedResults, NamedTest } from "../../engine/run/named-tests.js";
import { buildTests, rollsForward, runNamedTests } from "../../engine/run/named-tests.js";
import type { Member, TestFile } from "../../engine/workloads/read/test-file.js";
import { asNamedTest, changedTests, readTestFile } from "../../engine/workloads/read/test-file.js";
import type { FileChange } from "../../platform/git/repository.js";
import { plural, quote } from "../../platform/support/text.js";
import type { CheckedPush } from "./earlier-push.js";
import { findEarlierPush, keepPush } from "./earlier-push.js";
import type { ChangedTest } from "./evidence.js";
import type { Change } from "./without-change.js";
import { keyWithoutChange, runWithoutChange } from "./without-change.js";

const MAX_PROJECTS = 4;
const MAX_FILES = 200;
const LEAST_TIME_MS = 45_000;
const MAX_TESTS = 200;

interface Found extends NamedTest {
  added: boolean;
}

export async function runChangedTests(
  change: Change,
  context: Context,
): Promise<{ tests: ChangedTest[]; notes: string[] }> {
  const { repository, base, head } = change;
  const projects = await findProjects(repository, head, context);
  const files = await repository.changedFiles(base, head);
  const byProject = await findChanged(change, files, projects, context);
  const tests: ChangedTest[] = [];
  const notes =
    byProject.size > MAX_PROJECTS
      ? [`Only ${MAX_PROJECTS} of the ${byProject.size} test projects with changes were run.`]
      : [];
  const testFiles = files.map(({ path }) => path).filter((file) => belongsToTests(file, projects));
  if (byProject.size === 0 && testFiles.length > 0)
    notes.push(
      testFiles.some((file) => file.endsWith(".cs") && projectsOf(file, projects).length === 0)
        ? "It changes code that looks like tests, but is in no test project that can be built here."
        : "It changes files of the tests, but no test method.",
    );
  for (const [project, all] of [...byProject].slice(0, MAX_PROJECTS)) {
    if (all.length > MAX_TESTS)
      notes.push(`Only ${MAX_TESTS} of the ${all.length} changed tests of ${quote(project.name)} were run.`);
    const found = all.slice(0, MAX_TESTS);
    const describe = ({ name, added }: Found): Pick<ChangedTest, "name" | "added" | "project"> => ({
      name,
      added,
      project: project.path,
    });
    context.progress(`Building ${project.name} with the change`);
    const { built, after, configuration, tookMs, earlier } = await runWithChange(change, project, found, context);
    if (!built.output || !after) {
      notes.push(`${quote(project.name)} does not build on the head. ${built.failure}`);
      // What this machine lacks is not the change's fault.
      const isOwnFault =
        built.substituted.length === 0 &&
        built.diagnostics.some(
          ({ severity, code, file }) =>
            severity === "error" && code.startsWith("CS") && files.some(({ path }) => path === file),
        );
      if (isOwnFault)
        tests.push(
          ...found.map((test): ChangedTest => ({ ...describe(test), base: "does-not-build", head: "does-not-build" })),
        );
      continue;
    }

    const present = found.filter(({ name }) => after.results.has(name));
    if (after.failure) notes.push(`The tests of ${quote(project.name)} gave no result. ${after.failure}`);
    else if (present.length < found.length)
      notes.push(
        `${plural(found.length - present.length, "changed test")} of ${quote(project.name)} did not run for ${quote(built.output.framework)}.`,
      );
    if (present.length === 0) continue;
    if (rollsForward(built.output))
      notes.push(`${quote(project.name)} targets ${quote(built.output.framework)}, and ran on .NET 6.`);
    const timeMs = Math.max(LEAST_TIME_MS, 5 * tookMs);
    const plan = { ...change, project, testFiles, from: built.workspace, configuration, timeMs };
    const key = await keyWithoutChange(plan, present);
    const before: NamedResults =
      earlier?.without?.key === key ? earlier.without : await runWithoutChange(plan, present, context);
    const without = before.failure ? undefined : { key, results: before.results };
    await keepPush(plan, { workspace: built.workspace, without }, context);
    if (before.failure) notes.push(`${quote(project.name)} could not be tried without the change. ${before.failure}`);
    for (const test of present) {
      const [then, now] = [before.results.get(test.name), after.results.get(test.name)];
      const message = (now?.outcome === "failed" ? now : then?.outcome === "failed" ? then : undefined)?.message;
      // What the sandbox stops on both sides says nothing of the change.
      const fault = then?.outcome !== "passed" && now?.outcome === "failed" && faultIn(message ?? "");
      if (fault) tests.push({ ...describe(test), base: "skipped", head: "skipped", message: `It ${fault}.` });
      else
        tests.push({
          ...describe(test),
          base: then?.outcome ?? "does-not-build",
          head: now?.outcome ?? "skipped",
          message,
          flaky: then?.flaky ?? now?.flaky,
        });
    }
  }
  return { tests, notes };
}

interface HeadRun {
  built: Awaited<ReturnType<typeof buildTests>>;
  after?: NamedResults;
  earlier?: CheckedPush;
  configuration: string;
  tookMs: number;
}

async function runWithChange(
  change: Change,
  project: ProjectFile,
  tests: NamedTest[],
  context: Context,
  configuration = "Debug",
): Promise<HeadRun> {
  const place = { repository: change.repository, commit: change.head };
  const request = { ...place, project, configuration };
  const earlier = await findEarlierPush({ ...change, project, configuration }, context);
  const continued = earlier && (await buildTests({ ...request, from: earlier.workspace }, context));
  // Packages that the earlier build restored may have been evicted, so only a build from nothing may fail.
  const built = continued?.output ? continued : await buildTests(request, context);
  const startedAt = performance.now();
  const after = built.output && (await runNamedTests(place, built.output, tests, context));
  // Old code's `Debug.Assert` may not hold on the newer runtime that it has to run on here.
  const asserts =
    built.output &&
    rollsForward(built.output) &&
    [...(after?.results.values() ?? [])].some(({ message }) => message?.includes("Assertion failed"));
  if (asserts && configuration === "Debug") return runWithChange(change, project, tests, context, "Release");
  return { built, after, earlier, configuration, tookMs: performance.now() - startedAt };
}

function projectsOf(file: string, projects: ProjectFile[]): ProjectFile[] {
  const owners = ownersOf(file, projects);
  const tests = owners.filter(({ kind }) => kind === "test");
  if (
    tests.length > 0 ||
    owners.some(({ kind }) => kind === "library") ||
    projects.some(({ sources }) => sources.includes(file))
  )
    return tests;
  return projects.filter(({ kind, includes }) => kind === "test" && includes.some((pattern) => takesIn(pattern, file)));
}

function belongsToTests(file: string, projects: ProjectFile[]): boolean {
  if (projectsOf(file, projects).length > 0) return true;
  const isLibrarys = projects.some(({ sources, path }) => sources.includes(file) && !/test/i.test(path));
  return !isLibrarys && /(^|[/._-])(tests?|testing|testdata|specs?)[/._-]/i.test(file);
}

async function findChanged(
  { repository, base, head }: Change,
  files: FileChange[],
  projects: ProjectFile[],
  { toolchain }: Context,
): Promise<Map<ProjectFile, Found[]>> {
  const read = async (commit: string, file: string): Promise<TestFile | undefined> => {
    const text = await repository.readFile(commit, file);
    return text === undefined ? undefined : readTestFile(text, toolchain.compiler);
  };
  const code = files
    .filter(({ path }) => path.endsWith(".cs") && projectsOf(path, projects).length > 0)
    .slice(0, MAX_FILES);
  // A test may have moved from one file to another.
  const old: Member[] = [];
  for (const { path } of code) old.push(...((await read(base, path))?.members ?? []));
  const byProject = new Map<ProjectFile, Found[]>();
  for (const { path } of code) {
    // Of projects that share a folder, the one with the shortest name is the usual one.
    const [project] = projectsOf(path, projects).sort((a, b) => a.name.length - b.name.length);
    const file = await read(head, path);
    const tests = (file ? changedTests(old, file) : []).map((test) => ({
      ...asNamedTest(test),
      added: !old.some(({ name }) => name === test.name),
    }));
    const all = project && new Map([...(byProject.get(project) ?? []), ...tests].map((test) => [test.name, test]));
    if (project && all?.size) byProject.set(project, [...all.values()]);
  }
  return byProject;
}
