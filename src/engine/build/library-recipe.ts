// Builds the projects of an ordinary .NET library with the SDK.
import { existsSync } from "node:fs";
import { z } from "zod";
import { matchesAny, PROSE } from "../../platform/git/paths.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { frameworkFolder } from "../../platform/runtimes/runtime.js";
import { silent } from "../../platform/support/progress.js";
import { listed, quote } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Context } from "../context.js";
import type { buildFactsSchema } from "./built-library.js";
import { BUILD_FACTS } from "./built-library.js";
import type { Product } from "./commit-cache.js";
import { type BuildWorkspace, buildToRun } from "./msbuild/build.js";
import { steersRestore } from "./msbuild/evaluate.js";
import { rankOf } from "./msbuild/frameworks.js";
import type { BuildOutput } from "./msbuild/outputs.js";
import { findProjects, folderOf, ownersOf, type ProjectFile, takesIn } from "./msbuild/projects.js";
import { parseJson } from "./msbuild/wanted.js";
import type { BuildInput } from "./msbuild/workspace.js";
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
  /** What the assemblies are stamped with, if not each commit's highest version tag. */
  version?: BuildInput["version"];
}

/** It changes with what a product holds, so that no older build is taken for one. */
const LAYOUT = 2;

export async function libraryRecipe(plan: LibraryPlan, context: Context): Promise<Recipe> {
  const { repository, wanted, optional = [], ignore = PROSE, runtime, ends, version } = plan;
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
    identity: [
      wanted.map((project) => project.path),
      majorOf(runtime.core.version),
      context.toolchain.sdk.version,
      operator,
      LAYOUT,
    ],
    reads: (file) => isIncluded(file) || !isAside(file),
    isInput: (file) =>
      isIncluded(file) || (!isAside(file) && (owner(file) ? isUsed(owner(file)) : steersRestore(file))),
    async build(commit) {
      const projects = await findProjects(repository, commit, context);
      const product: Product = new Map();
      const facts: z.infer<typeof buildFactsSchema> = { own: [], framework: "", substituted: [] };
      for (const one of wanted) {
        const project = counterpart(one, projects)?.path;
        if (!project) continue;
        const request = { repository, commit, from, project, version, runtime: runtime.core.version, ...operator };
        const build = await buildToRun(
          { ...request, libraryOnly: true, properties: { SatelliteResourceLanguages: "" } },
          { ...context, progress: silent },
        );
        const { output, failure = "" } = build;
        if (!output && optional.includes(one)) continue;
        if (!output) return { failure };
        from = build.workspace;
        const own = build.outputs.map(({ name }) => `${name}.dll`);
        for (const [name, content] of librariesIn(output.files))
          if (own.includes(name) || !isInFramework(name, output, runtime)) product.set(name, content);
        facts.own.push(...own);
        facts.substituted.push(...build.substituted);
        // Of several, the one that needs the newest runtime.
        if (rankOf(output.framework) > rankOf(facts.framework)) facts.framework = output.framework;
      }
      if (product.size > 0) product.set(BUILD_FACTS, Buffer.from(JSON.stringify(facts)));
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

const depsSchema = z.object({ libraries: z.record(z.string(), z.unknown()) });

/** A build for .NET Standard brings packages such as System.Memory, which must not hide the framework's newer copy. */
function isInFramework(file: string, { files, name }: BuildOutput, runtime: Runtime): boolean {
  const id = file.replace(/\.dll$/, "");
  const deps = parseJson(files.get(`${name}.deps.json`)?.content ?? Buffer.alloc(0), depsSchema);
  const version = Object.keys(deps?.libraries ?? {})
    .find((key) => key.startsWith(`${id}/`))
    ?.slice(id.length + 1);

  return (
    version !== undefined &&
    majorOf(version) <= Math.max(4, majorOf(runtime.version)) &&
    existsSync(`${frameworkFolder(runtime)}/${file}`)
  );
}

/** The same project at another commit, where it may have another place or name. */
function counterpart(project: ProjectFile, projects: ProjectFile[]): ProjectFile | undefined {
  const alike = projects.filter(({ kind }) => kind === project.kind);
  return (
    projects.find((other) => other.path === project.path) ??
    alike.find(({ packageId }) => packageId !== undefined && packageId === project.packageId) ??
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

/** Less those whose assemblies come with the build of another of them. */
export function outermostProjects(some: ProjectFile[], projects: ProjectFile[]): ProjectFile[] {
  return some.filter((one) => !some.some((other) => other !== one && withReferences([other], projects).includes(one)));
}
