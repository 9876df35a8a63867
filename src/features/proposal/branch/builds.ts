// The builds of a branch and of its base.
import { buildProjects, type ProjectBuild } from "../../../engine/build/msbuild/build.js";
import { rankOf } from "../../../engine/build/msbuild/frameworks.js";
import type { BuildOutput } from "../../../engine/build/msbuild/outputs.js";
import type { Context } from "../../../engine/context.js";
import { unique } from "../../../platform/support/text.js";
import type { LibraryImage } from "../api/library.js";
import type { Changes } from "./changes.js";
import type { BranchRequest } from "./types.js";

export interface BranchBuilds {
  head: ProjectBuild;
  /** The base's libraries, without their tests. Absent where all of them are new. */
  base?: ProjectBuild;
  /** Builds the base's tests and `ref` projects. They are needed only to check a fault that the branch shows. */
  restOfBase(): Promise<ProjectBuild | undefined>;
}

export async function buildSides(
  request: BranchRequest & { base: string },
  changes: Changes,
  context: Context,
): Promise<BranchBuilds> {
  const { repository, head, base, tests, bindTests, sdk, packages } = request;
  const { subjects, baseProjects } = changes;
  const properties = {
    GeneratePackageOnBuild: "false",
    // This check fails dotnet/runtime's build while `ref/` is out of date, and we update `ref/` only afterwards.
    ApiCompatValidateAssemblies: "false",
    ...(!tests && { RunAnalyzers: "false" }),
  };
  const common = { repository, sdk, packages, properties, docs: true, cache: true };
  const rest = unique([
    ...subjects.flatMap(({ ref }) => ref?.project ?? []),
    ...subjects.flatMap((subject) => (tests || bindTests ? subject.tests : [])),
  ]);
  const buildBase = async (projects: string[], from?: ProjectBuild): Promise<ProjectBuild | undefined> =>
    projects.length > 0
      ? buildProjects({ ...common, commit: base, projects, from: from?.workspace }, context)
      : undefined;
  const after = {
    target: "GenerateReferenceAssemblySource",
    projects: subjects.filter(({ ref }) => ref).map(({ project }) => project.path),
  };
  const projects = [...subjects.map(({ project }) => project.path), ...rest];
  const [baseBuild, headBuild] = await Promise.all([
    buildBase(unique(subjects.flatMap(({ earlier }) => earlier ?? []))),
    buildProjects({ ...common, commit: head, projects, after }, context),
  ]);
  let more: Promise<ProjectBuild | undefined> | undefined;
  function restOfBase(): Promise<ProjectBuild | undefined> {
    more ??= buildBase(
      rest.filter((project) => baseProjects.has(project)),
      baseBuild,
    );
    return more;
  }
  return { head: headBuild, base: baseBuild, restOfBase };
}

/** A project's outputs, the newest framework first. */
export function outputsOf(build: ProjectBuild | undefined, project: string | undefined): BuildOutput[] {
  const outputs = build?.outputs.filter((output) => output.project === project) ?? [];
  return outputs.sort((a, b) => rankOf(b.framework) - rankOf(a.framework));
}

export function libraryOf({ name, assembly = Buffer.alloc(0), references, siblings }: BuildOutput): LibraryImage {
  const beside = [...siblings].map(([file, image]) => ({ name: file.replace(/\.(dll|exe)$/i, ""), image }));
  return { name, image: assembly, references, beside };
}
