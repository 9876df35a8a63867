import { libraryRecipe } from "../../engine/build/library-recipe.js";
import {
  chooseProject,
  findProjects,
  folderOf,
  isUnder,
  type ProjectFile,
  takesIn,
} from "../../engine/build/msbuild/projects.js";
import type { Context } from "../../engine/context.js";
import type { Target } from "../../engine/model.js";
import { type CommitPlan, CommitTargets } from "../../engine/targets/commits.js";
import type { GitProject } from "../../platform/git/project.js";
import { InputError } from "../../platform/support/errors.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import type { Refusal } from "./benchmark.js";
import { ONLY_DOCUMENTS } from "./read/subject.js";
import { onlyDocuments } from "./read/topic.js";

const MAX_PROJECTS = 5;

export interface ComparedRefs {
  base?: string;
  head?: string;
  project?: string;
}

/** Builds the base and the head, and passes them to `work`. The builds are kept until it ends. */
export async function withLibrarySides<T>(
  project: GitProject,
  refs: ComparedRefs,
  plan: Pick<CommitPlan, "runtime" | "owner">,
  context: Context,
  work: (sides: Target[]) => Promise<T>,
): Promise<T | Refusal> {
  const repository = await project.open();
  const head = await repository.resolve(refs.head ?? project.pull?.head ?? "HEAD");
  // The default base is the merge base, so that later commits of the target branch are not blamed on the change.
  const base = refs.base
    ? await repository.resolve(refs.base)
    : await repository.mergeBase(project.pull?.base ?? (await repository.defaultBranch()), head);
  if (base === head && !refs.base)
    throw new InputError(
      "same-commit",
      "The head is on the default branch, so there is no change to measure.",
      "Name a commit with --base, or compare published versions with --package.",
    );
  const changed = (await repository.changedFiles(base, head)).map((change) => change.path);
  if (onlyDocuments(changed)) return ONLY_DOCUMENTS;
  const { needed, useful } = projectsToBuild(await findProjects(repository, head, context), changed, refs.project);
  if (needed.length + useful.length === 0) {
    return {
      status: "no-benchmark",
      reason:
        "No library project holds the changed files. Name one with `--project`, or compare private builds of the runtime.",
    };
  }

  const libraries = { wanted: [...needed, ...useful], optional: needed.length > 0 ? useful : [] };
  const recipe = await libraryRecipe({ repository, ...libraries, runtime: plan.runtime, ends: [head, base] }, context);
  const commits = new CommitTargets({ ...plan, repository, recipe }, context);
  try {
    const sides: Target[] = [];
    for (const [role, commit] of Object.entries({ base, head })) {
      const label = `${role} (${commit.slice(0, 7)})`;
      const side = await commits.target(commit);
      if ("failure" in side)
        return { status: "build-failed", reason: `The library does not build at the ${label}. ${side.failure}` };
      sides.push({ ...side, label });
    }
    return await work(sides);
  } finally {
    await commits.close();
  }
}

/** `needed` are the libraries with a changed file. A small repository's others are `useful`, as they may call those. */
function projectsToBuild(
  projects: ProjectFile[],
  changed: string[],
  given?: string,
): { needed: ProjectFile[]; useful: ProjectFile[] } {
  if (given !== undefined) return { needed: [chooseProject(projects, "library", given)], useful: [] };
  const libraries = projects.filter(({ kind }) => kind === "library");
  const holds = (library: ProjectFile, file: string): boolean =>
    isUnder(file, folderOf(library)) || library.includes.some((pattern) => takesIn(pattern, file));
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
