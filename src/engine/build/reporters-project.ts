// Builds a reporter's own solution with MSBuild, for one target.
import { readFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import type { Build } from "../../platform/compiler/compiler.js";
import { textOf } from "../../platform/git/file-text.js";
import { withFilesAsCommit } from "../../platform/git/from-files.js";
import type { FileTree } from "../../platform/sandbox/spec.js";
import { silent } from "../../platform/support/progress.js";
import { majorOf, majorsIn, targetFramework } from "../../platform/support/versions.js";
import type { Context } from "../context.js";
import type { ProjectSource, Target, Workload } from "../model.js";
import { settingsOf } from "../model.js";
import { releaseOf } from "./built-library.js";
import { buildToRun } from "./msbuild/build.js";
import { asDiagnostic } from "./msbuild/diagnostics.js";
import { parseJson } from "./msbuild/wanted.js";
import { filesUnder, ROOT } from "./msbuild/workspace.js";
import type { PackageGraph } from "./packages.js";
import { PackageUnavailable } from "./packages.js";

export interface ProjectOutput {
  name: string;
  /** The project's own folder with the output on top, so that relative paths work as they do under `dotnet run`. */
  files: FileTree;
  aspnet: boolean;
  properties: Record<string, string | boolean>;
}

const configSchema = z.object({
  runtimeOptions: z.object({ configProperties: z.record(z.string(), z.unknown()).default({}) }),
});

const LIBRARY_FOLDER = ".reprobot-library";

export function treeOf({ files }: Pick<ProjectSource, "files">): FileTree {
  return new Map(Object.entries(files).map(([name, content]) => [name, { content: Buffer.from(content, "base64") }]));
}

/** Changes the target framework of each project that is too new for the runtime, or too old for a built library. */
export function retargeted(source: ProjectSource, { runtime, library }: Target): FileTree {
  const newest = majorOf(runtime.version);
  const oldest = library?.kind === "build" ? Math.min(releaseOf(library), newest) : 0;
  function fitted(element: string, frameworks: string): string {
    const own = majorsIn(frameworks);
    const isTooNew = newest < source.release && own.some((major) => major > newest);
    if (!isTooNew && !own.some((major) => major < oldest)) return element;
    const framework = targetFramework(isTooNew ? runtime.version : `${oldest}.0.0`);
    return `<TargetFramework>${framework}</TargetFramework><LangVersion>latest</LangVersion>`;
  }
  const tree = treeOf(source);
  for (const [name, { content }] of newest < source.release || oldest > 0 ? tree : [])
    if (/proj$|\.props$/i.test(name))
      tree.set(name, {
        content: Buffer.from(textOf(content).replace(/<TargetFrameworks?>([^<]*)<\/TargetFrameworks?>/g, fitted)),
      });
  return tree;
}

/** The files of a library that was built here. They take the place of its package's, to compile against and to run. */
async function builtFiles({ library }: Target, { toolchain }: Context): Promise<FileTree> {
  const files: FileTree = new Map();
  if (library?.kind === "build")
    for (const name of library.files)
      files.set(name, { content: await readFile(toolchain.packages.onHost(`${library.folder}/${name}`)) });
  return files;
}

export async function buildReportersProject(
  source: ProjectSource,
  workload: Workload,
  target: Target,
  context: Context,
): Promise<Build & { graph: PackageGraph; output?: ProjectOutput }> {
  const tree = retargeted(source, target);
  const { library } = target;
  const swapped = await builtFiles(target, context);
  const withLibrary = new Map(tree);
  for (const [name, file] of swapped) withLibrary.set(`${LIBRARY_FOLDER}/${name}`, file);
  const { core } = await context.toolchain.catalogue.resolveOne(
    `${majorOf(context.toolchain.sdk.version)}`,
    context.progress,
  );
  const properties = {
    ...(library?.kind === "package" && { ReprobotPinned: library.id, ReprobotPinnedVersion: library.version }),
    ...(swapped.size > 0 && { ReprobotLibrary: `${ROOT}/${LIBRARY_FOLDER}` }),
    UseAppHost: "false",
    PublishAot: "false",
    PublishTrimmed: "false",
    PublishSingleFile: "false",
    SelfContained: "false",
    RuntimeIdentifier: "",
  };
  const configuration = settingsOf(workload, target).optimize ? "Release" : "Debug";
  context.progress(`Building ${path.posix.basename(source.entry)} for ${target.label}`);
  const built = await withFilesAsCommit(withLibrary, (repository, commit) =>
    buildToRun(
      { repository, commit, project: source.entry, runtime: core.version, configuration, properties },
      { ...context, progress: silent },
    ),
  );
  const chosen = library?.kind === "package" ? [{ id: library.id, version: library.version }] : [];
  const graph = { references: [], generators: [], libraries: [], own: [], chosen };
  const { output } = built;
  const errors = built.diagnostics.filter(({ severity, code }) => severity === "error" && /^(CS|SYSLIB)/.test(code));
  if (!output?.assembly && errors.length === 0)
    throw new PackageUnavailable("package", `The project does not build. ${built.failure}`);
  if (!output?.assembly) return { graph, diagnostics: errors.map(asDiagnostic) };
  const config = output.files.get(`${output.name}.runtimeconfig.json`)?.content ?? Buffer.alloc(0);
  const stated = Object.entries(parseJson(config, configSchema)?.runtimeOptions.configProperties ?? {});
  const files: FileTree = new Map([...filesUnder(tree, path.posix.dirname(source.entry)), ...output.files, ...swapped]);
  const runtimeProperties = Object.fromEntries(
    stated.map(([name, value]) => [name, typeof value === "boolean" ? value : `${value}`]),
  );
  return {
    graph,
    assembly: output.assembly,
    diagnostics: built.diagnostics.filter(({ code }) => !code.startsWith("NU")).map(asDiagnostic),
    output: {
      name: output.name,
      files,
      aspnet: config.includes("Microsoft.AspNetCore.App"),
      properties: runtimeProperties,
    },
  };
}
