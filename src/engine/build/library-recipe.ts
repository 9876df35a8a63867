// Builds the projects of an ordinary .NET library with the SDK.

import { matchesAny, PROSE } from "../../platform/git/paths.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { silent } from "../../platform/support/progress.js";
import { listed, quote } from "../../platform/support/text.js";
import type { Context } from "../context.js";
import type { Product } from "./commit-cache.js";
import { type BuildWorkspace, buildToRun } from "./msbuild/build.js";
import { findProjects, folderOf, ownersOf, type ProjectFile, takesIn } from "./msbuild/projects.js";
import { steersRestore } from "./msbuild/restore.js";
import { librariesIn, type Recipe } from "./recipe.js";

export interface LibraryPlan {
  repository: Repository;
  /** As they are at the first of the ends. */
  wanted: ProjectFile[];
  /** Those of them that may fail to build. */
  optional?: ProjectFile[];
  /** Paths that no build reads. */
  ignore?: string[];
  runtime: Runtime;
  /** The newer end first. */
  ends: string[];
}

export async function libraryRecipe(plan: LibraryPlan, context: Context): Promise<Recipe> {
  const { repository, wanted, optional = [], ignore = PROSE, runtime, ends } = plan;
  const atEnds = await Promise.all(ends.map((commit) => findProjects(repository, commit, context)));

  const used = atEnds.flatMap((projects) =>
    withReferences(
      wanted.flatMap((project) => counterpart(project, projects) ?? []),
      projects,
    ),
  );
  const others = atEnds.flat().filter((project) => !used.some((one) => folderOf(one) === folderOf(project)));
  const ignored = ignore.filter((pattern) => !used.some((one) => matchesAny([pattern], one.path)));
  const owner = (file: string): ProjectFile | undefined => ownersOf(file, [...used, ...others])[0];
  const isIncluded = (file: string): boolean => used.some(({ includes }) => includes.some((one) => takesIn(one, file)));
  const isUsed = (project?: ProjectFile): boolean => project !== undefined && used.includes(project);
  const isAside = (file: string): boolean =>
    matchesAny(ignored, file) || (owner(file)?.kind === "test" && !isUsed(owner(file)) && !steersRestore(file));
  const operator = wanted.some(({ home }) => home) ? context.settings.runtimeBuild : {};
  let from: BuildWorkspace | undefined;

  return {
    makes: "library",
    identity: [wanted.map((project) => project.path), runtime.core.version, context.toolchain.sdk.version, operator],
    reads: (file) => isIncluded(file) || !isAside(file),
    isInput: (file) =>
      isIncluded(file) || (!isAside(file) && (owner(file) ? isUsed(owner(file)) : steersRestore(file))),
    async build(commit) {
      const projects = await findProjects(repository, commit, context);
      const product: Product = new Map();
      for (const one of wanted) {
        const project = counterpart(one, projects)?.path;
        if (!project) continue;
        const request = { repository, commit, from, project, runtime: runtime.core.version, ...operator };
        const { output, failure = "", workspace } = await buildToRun(request, { ...context, progress: silent });
        if (!output && optional.includes(one)) continue;
        if (!output) return { failure };
        from = workspace;
        for (const [name, content] of librariesIn(output.files)) product.set(name, content);
      }
      return product.size > 0
        ? product
        : {
            failure: `It has no ${listed(
              wanted.map(({ path }) => quote(path)),
              "or",
            )}.`,
          };
    },
  };
}

/** The same project at another commit, where it may have another place or name. */
function counterpart(project: ProjectFile, projects: ProjectFile[]): ProjectFile | undefined {
  const alike = projects.filter(({ kind }) => kind === project.kind);
  return (
    projects.find((other) => other.path === project.path) ??
    alike.find(({ name }) => name === project.name) ??
    (alike.length === 1 ? alike[0] : undefined)
  );
}

export function withReferences(start: ProjectFile[], projects: ProjectFile[]): ProjectFile[] {
  const found = new Set(start);
  for (const { references } of found)
    for (const other of projects) if (references.includes(other.path)) found.add(other);
  return [...found];
}
