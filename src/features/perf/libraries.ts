// The base and the head of a change, each as the libraries that it builds.
import path from "node:path";
import { type BuildWorkspace, buildToRun } from "../../engine/build/msbuild/build.js";
import { chooseProject, findProjects, matches, type ProjectFile } from "../../engine/build/msbuild/projects.js";
import type { GitProject } from "../../platform/git/project.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { InputError } from "../../platform/support/errors.js";
import type { Settings } from "../../platform/support/settings.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import type { PerfContext, Refusal, Side } from "./benchmark.js";
import { ONLY_DOCUMENTS } from "./read/subject.js";
import { onlyDocuments } from "./read/topic.js";

const MAX_PROJECTS = 5;

export interface ComparedRefs {
  base?: string;
  head?: string;
  project?: string;
}

export async function librarySides(
  project: GitProject,
  refs: ComparedRefs,
  runtime: Runtime,
  context: PerfContext & { settings: Settings },
): Promise<Side[] | Refusal> {
  const repository = await project.open();
  const head = await repository.resolve(refs.head ?? project.pull?.head ?? "HEAD");
  // What the target branch has gained since is not the change's doing.
  const base = refs.base
    ? await repository.resolve(refs.base)
    : await repository.mergeBase(project.pull?.base ?? (await repository.defaultBranch()), head);
  if (base === head && !refs.base)
    throw new InputError(
      "same-commit",
      "The head is on the default branch, so there is no change to measure.",
      "Name a commit with --base.",
    );
  const changed = (await repository.changedFiles(base, head)).map((change) => change.path);
  if (onlyDocuments(changed)) return ONLY_DOCUMENTS;
  const { needed, useful } = projectsToBuild(await findProjects(repository, head), changed, refs.project);
  if (needed.length + useful.length === 0) {
    return {
      status: "no-benchmark",
      reason:
        "No library project holds the changed files. Name one with `--project`, or compare private builds of the runtime.",
    };
  }

  const sides: Side[] = [];
  let from: BuildWorkspace | undefined;
  for (const [role, commit] of [
    ["base", base],
    ["head", head],
  ] as const) {
    const label = `${role} (${commit.slice(0, 7)})`;
    const libraries = new Map<string, Buffer>();
    for (const library of [...needed, ...useful]) {
      // A project that the change adds has nothing to be compared with.
      if ((await repository.entries(commit, [library.path])).length === 0) continue;
      context.progress(`Building ${library.name} at the ${role}`);
      const place = { repository, commit, from, ...(library.home && context.settings.runtimeBuild) };
      const { output, failure, workspace } = await buildToRun(
        { ...place, project: library.path, runtime: runtime.core.version },
        context,
      );
      from = workspace;
      if (!output && (needed.includes(library) || needed.length === 0))
        return { status: "build-failed", reason: `${quote(library.name)} does not build at the ${label}. ${failure}` };
      for (const [name, { content }] of output?.files ?? [])
        if (/^[^/]+\.(dll|so)$/.test(name)) libraries.set(name, content);
    }
    sides.push({ label, runtime, libraries });
  }
  return sides;
}

/** The libraries that hold a changed file. In a small repository the benchmark may reach them through any other. */
function projectsToBuild(
  projects: ProjectFile[],
  changed: string[],
  given?: string,
): { needed: ProjectFile[]; useful: ProjectFile[] } {
  if (given !== undefined) return { needed: [chooseProject(projects, "library", given)], useful: [] };
  const libraries = projects.filter(({ kind }) => kind === "library");
  const holds = (library: ProjectFile, file: string): boolean => {
    const folder = path.posix.dirname(library.path);
    return (
      folder === "." || file.startsWith(`${folder}/`) || library.includes.some((pattern) => matches(pattern, file))
    );
  };
  const needed = libraries.filter((library) => changed.some((file) => holds(library, file)));
  if (needed.length > MAX_PROJECTS) {
    const names = needed.slice(0, MAX_PROJECTS).map(({ name }) => quote(name));
    throw new InputError(
      "many-projects",
      `The change touches ${needed.length} libraries.`,
      `Name one with --project, such as ${listed(names, "or")}.`,
    );
  }
  const referred = unique(libraries.flatMap(({ references }) => references));
  const others = libraries.filter((library) => !needed.includes(library) && !referred.includes(library.path));
  return { needed, useful: libraries.length <= MAX_PROJECTS ? others : [] };
}
