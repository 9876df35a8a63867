// A repository's tests as the subject of a diagnostic.
import path from "node:path";
import { buildToRun } from "../../../engine/build/msbuild/build.js";
import type { BuildOutput } from "../../../engine/build/msbuild/outputs.js";
import { chooseProject, findProjects } from "../../../engine/build/msbuild/projects.js";
import { ROOT } from "../../../engine/build/msbuild/workspace.js";
import type { Context } from "../../../engine/context.js";
import { releaseFor } from "../../../engine/run/test-project.js";
import type { Runtime } from "../../../platform/runtimes/runtime.js";
import { quote } from "../../../platform/support/text.js";
import { majorOf } from "../../../platform/support/versions.js";
import type { Report } from "../../../report/report.js";
import type { TaskContext } from "../../tool.js";
import { NothingToRun, type Subject, type SubjectFacts, type TestSelection } from "../subject.js";
import { checkedBuild } from "./checked-build.js";
import type { Checkout } from "./checkout.js";
import { runnableScript, runtimeTest } from "./runtime-test.js";
import { runTestProject, TEST_LIMITS } from "./test-run.js";

export async function testSubject(
  checkout: Checkout,
  report: Report,
  { test, filter, runtimes }: TestSelection & { runtimes?: string[] },
  context: TaskContext,
): Promise<Subject> {
  const { catalogue } = context.toolchain;
  const named = runtimes && (await catalogue.resolve(runtimes, context.progress));
  const project = await chooseTests(checkout, test, report.paths ?? [], context);
  const tests = { project, filter: filter ?? null, commit: checkout.commit };
  const facts: SubjectFacts = { program: null, repairs: [], tests, notes: [] };
  const special = checkout.isRuntime ? runtimeTest(project, filter) : undefined;
  if (special) {
    const { runtime, root, note } = await checkedBuild(checkout, special, context);
    const script = root && special.scriptIn(root);
    if (!runtime || !script) throw new NothingToRun(note, facts);
    if (!named) facts.notes.push(note);
    return { ...runnableScript(special, script, filter, context), facts, runtimes: named ?? [runtime] };
  }

  const builds = new Map<number, Promise<BuildOutput>>();
  async function build({ core: { version } }: Runtime): Promise<BuildOutput> {
    context.progress(`Building ${path.posix.basename(project)}`);
    const { repository, commit } = checkout;
    const { output, failure } = await buildToRun(
      { repository, commit, project, runtime: version, cache: true },
      context,
    );
    if (!output) throw new NothingToRun(`${quote(project)} does not build for ${version}. ${failure}`, facts);
    return output;
  }
  function outputFor(runtime: Runtime): Promise<BuildOutput> {
    const output = builds.get(majorOf(runtime.version)) ?? build(runtime);
    builds.set(majorOf(runtime.version), output);
    return output;
  }
  /** The release of the project's newest target framework. */
  async function targeted(): Promise<Runtime[]> {
    const newest = [await catalogue.newest(context.progress)];
    const [output] = await Promise.all(newest.map(outputFor));
    const release = output && releaseFor(output.framework);
    const found = release ? await catalogue.resolve([release], context.progress) : newest;
    for (const { version } of found) if (output) builds.set(majorOf(version), Promise.resolve(output));
    return found;
  }
  return {
    facts,
    runtimes: named ?? (await targeted()),
    timeMs: TEST_LIMITS.timeMs,
    async assemblies(runtime) {
      const { folder, name, siblings } = await outputFor(runtime);
      return [`${name}.dll`, ...siblings.keys()].map((file) => `${ROOT}/${folder}/${file}`);
    },
    run: async (runtime, watch) => runTestProject(await outputFor(runtime), filter, runtime, watch, context),
  };
}

/** The named test project. With no name, the only one, or the only one whose files the pull request changes. */
async function chooseTests(
  { repository, commit, isRuntime }: Checkout,
  given: string | undefined,
  changed: string[],
  context: Context,
): Promise<string> {
  const all = await findProjects(repository, commit, context);
  // A CoreCLR test looks like a plain program, so its path decides that it is a test.
  const projects = all.map((project) =>
    isRuntime && project.path.startsWith("src/tests/") ? { ...project, kind: "test" as const } : project,
  );
  const touched = projects.filter(
    (project) =>
      project.kind === "test" && changed.some((file) => file.startsWith(`${path.posix.dirname(project.path)}/`)),
  );
  return chooseProject(given === undefined && touched.length > 0 ? touched : projects, "test", given).path;
}
