// The preset for an ordinary .NET library: its project, built with the SDK.

import type { BisectConfig } from "../../features/bisect/config.js";
import type { BisectContext } from "../../features/bisect/options.js";
import { matchesAny, PROSE } from "../../platform/git/paths.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { silent } from "../../platform/support/progress.js";
import { quote } from "../../platform/support/text.js";
import { type BuildWorkspace, buildToRun } from "./msbuild/build.js";
import { chooseProject, findProjects, matches, type ProjectFile } from "./msbuild/projects.js";
import { steersRestore } from "./msbuild/restore.js";
import { librariesIn, type Product, type Recipe } from "./recipe.js";

export interface LibraryPlan {
  repository: Repository;
  config: BisectConfig;
  runtime: Runtime;
  /** The newer end first. */
  ends: string[];
  /** The source files that declare what the report's code names. */
  named(): Promise<string[]>;
}

export async function libraryRecipe(plan: LibraryPlan, context: BisectContext): Promise<Recipe> {
  const { repository, config, runtime, ends } = plan;
  const atEnds = await Promise.all(ends.map((commit) => findProjects(repository, commit)));
  const wanted = await projectsToBuild(atEnds[0] ?? [], plan);
  const used = atEnds.flatMap((projects) =>
    withReferences(
      wanted.flatMap((project) => counterpart(project, projects) ?? []),
      projects,
    ),
  );
  const others = atEnds.flat().filter((project) => !used.some((one) => folderOf(one) === folderOf(project)));
  const ignored = (config.ignore ?? PROSE).filter((pattern) => !used.some((one) => matchesAny([pattern], one.path)));
  const owner = (file: string): ProjectFile | undefined => ownerOf(file, [...used, ...others]);
  const isIncluded = (file: string): boolean => used.some(({ includes }) => includes.some((one) => matches(one, file)));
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
      const projects = await findProjects(repository, commit);
      const product: Product = new Map();
      for (const one of wanted) {
        const project = counterpart(one, projects)?.path;
        if (!project) return { failure: `It has no ${quote(one.path)}.` };
        const request = { repository, commit, from, project, runtime: runtime.core.version, ...operator };
        const { output, failure = "", workspace } = await buildToRun(request, { ...context, progress: silent });
        if (!output) return { failure };
        from = workspace;
        for (const [name, content] of librariesIn(output.files)) product.set(name, content);
      }
      return product;
    },
  };
}

/** Of several libraries, those that the code uses, less those that come with another of them. */
async function projectsToBuild(projects: ProjectFile[], { config, named }: LibraryPlan): Promise<ProjectFile[]> {
  const libraries = projects.filter(({ kind }) => kind === "library");
  const files = config.project === undefined && libraries.length > 1 ? await named() : [];
  const used = libraries.filter((library) => files.some((file) => ownerOf(file, projects) === library));
  const tops = used.filter(
    (one) => !used.some((other) => other !== one && withReferences([other], projects).includes(one)),
  );
  return tops.length > 0 ? tops : [chooseProject(projects, "library", config.project)];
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

function withReferences(start: ProjectFile[], projects: ProjectFile[]): ProjectFile[] {
  const found = new Set(start);
  for (const { references } of found)
    for (const other of projects) if (references.includes(other.path)) found.add(other);
  return [...found];
}

/** With a slash at each end. */
function folderOf(project: ProjectFile): string {
  return `/${project.path.slice(0, project.path.lastIndexOf("/") + 1)}`;
}

/** The project in the nearest folder above a file. */
function ownerOf(file: string, projects: ProjectFile[]): ProjectFile | undefined {
  const holding = projects.filter((project) => `/${file}`.startsWith(folderOf(project)));
  return holding.sort((a, b) => folderOf(b).length - folderOf(a).length)[0];
}
