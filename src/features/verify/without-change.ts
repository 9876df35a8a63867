// The base's source with the head's tests. A test that needs new API is taken out, so that it cannot hide the others.
import type { BuildWorkspace } from "../../engine/build/msbuild/build.js";
import type { ProjectFile } from "../../engine/build/msbuild/projects.js";
import type { Context } from "../../engine/context.js";
import type { NamedResults, NamedTest } from "../../engine/run/named-tests.js";
import { buildTests, runNamedTests } from "../../engine/run/named-tests.js";
import { membersAt, readTestFile, withoutMembers } from "../../engine/workloads/read/test-file.js";
import { authorAt } from "../../platform/git/project.js";
import type { Repository } from "../../platform/git/repository.js";
import { contentHash } from "../../platform/support/hash.js";
import { unique } from "../../platform/support/text.js";

const MAX_ROUNDS = 6;
const VERSIONS = "Packages.props";

export interface Change {
  repository: Repository;
  base: string;
  head: string;
}

interface Plan extends Change {
  project: ProjectFile;
  /** The changed files that are taken from the head. */
  testFiles: string[];
  /** The head's build, of which most can stay. */
  from: BuildWorkspace;
  configuration: string;
  /** For each run. Without the fix, a test may hang. */
  timeMs: number;
}

/** A hash of all that the results without the change take from the head. */
export async function keyWithoutChange({ repository, head, testFiles }: Plan, tests: NamedTest[]): Promise<string> {
  const taken = new Set(testFiles);
  const entries = (await repository.entries(head)).filter(({ path }) => taken.has(path) || path.endsWith(VERSIONS));
  return contentHash(testFiles, entries, tests);
}

export async function runWithoutChange(plan: Plan, tests: NamedTest[], context: Context): Promise<NamedResults> {
  const { repository, base, head, project } = plan;
  context.progress(`Building ${project.name} without the change`);
  const files: Record<string, string | Buffer | null> = {};
  async function takeFromHead(paths: string[]): Promise<void> {
    const contents = await repository.read(
      (paths.length > 0 ? await repository.entries(head, paths) : []).filter(({ absent }) => !absent),
    );
    for (const file of paths) files[file] = contents.get(file)?.content ?? null;
  }
  await takeFromHead(plan.testFiles);
  let [from, left] = [plan.from, tests];
  let failure: string | undefined;
  for (let round = 0; round < MAX_ROUNDS && left.length > 0; round++) {
    const commit = await repository.commit({
      parent: base,
      files,
      message: "The head's tests",
      author: await authorAt(repository, head),
    });
    const built = await buildTests({ repository, commit, project, from, configuration: plan.configuration }, context);
    if (built.output) return runNamedTests({ repository, commit, timeMs: plan.timeMs }, built.output, left, context);
    [from, failure] = [built.workspace, built.failure];
    const errors = built.diagnostics.filter(({ severity }) => severity === "error");
    // The tests may need a package whose version is kept centrally.
    const versions = (await repository.changedFiles(base, head))
      .map(({ path }) => path)
      .filter((file) => file.endsWith(VERSIONS) && !(file in files));
    if (versions.length > 0 && errors.some(({ code }) => code.startsWith("NU"))) {
      await takeFromHead(versions);
      continue;
    }
    const broken = unique(
      errors.flatMap(({ file, project: owner }) =>
        file?.endsWith(".cs") && (owner === project.path || plan.testFiles.includes(file)) ? file : [],
      ),
    );
    let dropped = 0;
    for (const path of broken) {
      const file = await readTestFile((await repository.readFile(commit, path)) ?? "", context.toolchain.compiler);
      const members = membersAt(
        file,
        errors.flatMap((error) => (error.file === path && error.line) || []),
      );
      if (members.length > 0) files[path] = withoutMembers(file, members);
      left = left.filter((test) => !members.some(({ name }) => name === test.name));
      dropped += members.length;
    }
    if (dropped === 0) break;
  }
  return { results: new Map(), failure: left.length > 0 ? failure : undefined };
}
