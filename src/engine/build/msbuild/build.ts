// Builds a commit's projects with the real SDK, in one sandbox.

import { sdkAt } from "../../../platform/host/sdk.js";
import type { Breach, FileTree } from "../../../platform/sandbox/spec.js";
import { contentHash } from "../../../platform/support/hash.js";
import { unique } from "../../../platform/support/text.js";
import { targetFramework } from "../../../platform/support/versions.js";
import type { Context } from "../../context.js";
import { cachedBuild, readProduct } from "../commit-cache.js";
import { lowest } from "../packages.js";
import { type BuildPlan, msbuildCommand, NOTES, readNotes } from "./command.js";
import { type BuildDiagnostic, buildDiagnosticSchema, readDiagnostics } from "./diagnostics.js";
import { steersRestore } from "./evaluate.js";
import { packagesNotFound, whyFailed } from "./failure.js";
import { isSettled } from "./folder-feed.js";
import { type BuildOutput, readOutputs } from "./outputs.js";
import { type RestoredResult, runRestoring } from "./restore.js";
import { wantedByRestore } from "./wanted.js";
import { type BuildInput, inRepository, packMade, runInWorkspace, unpackMade, type Workspace } from "./workspace.js";

export interface BuildRequest extends BuildInput {
  /** Paths of project files. Each is built apart, in this order, whether or not the ones before it were. */
  projects: string[];
  /** The default is Release. */
  configuration?: string;
  /** Builds only the target framework that suits this runtime, such as `10.0.3`. The default is all of them. */
  runtime?: string;
  properties?: Record<string, string>;
  /** Writes XML docs for projects that do not ask for them, without failing a build that would pass. */
  docs?: boolean;
  after?: BuildPlan["after"];
  /** An earlier build's workspace. What is still up to date is not compiled, and so repeats no warnings. */
  from?: BuildWorkspace;
  /** Keeps the whole build, for the next request like it. `from` must then be a build of the same commit. */
  cache?: boolean;
}

export interface BuildWorkspace extends Workspace {
  /** The projects that need no restore while `key` stays the same. */
  restored?: { key: string; projects: string[] };
}

export interface ProjectBuild {
  /** The projects of the request that did not build. */
  failed: string[];
  /** Why, in a sentence. */
  failure?: string;
  /** Packages that are missing because the allow list does not name them. */
  refused: string[];
  /** Package versions that the feed lacks, as `Id 1.2.3`. Empty for a build from the cache. */
  substituted: string[];
  breach?: Breach;
  diagnostics: BuildDiagnostic[];
  /** Of the projects that they refer to as well. */
  outputs: BuildOutput[];
  workspace: BuildWorkspace;
}

export async function buildProjects(request: BuildRequest, context: Context): Promise<ProjectBuild> {
  if (!request.cache) return runMsbuild(request, context);
  const { repository, commit, from: _, ...how } = request;
  const { toolchain, allowedPackages } = context;
  const ours = msbuildCommand({ projects: [], restore: false, properties: {} }, toolchain.sdk);
  let fresh: ProjectBuild | undefined;
  const kept = await cachedBuild(
    context,
    [await repository.entries(commit), await repository.submodules(commit), how, ours, allowedPackages],
    async () => {
      fresh = await runMsbuild(request, context);
      if (fresh.failure) return { failure: fresh.failure };
      return packMade(fresh.workspace.made).set("diagnostics.json", Buffer.from(JSON.stringify(fresh.diagnostics)));
    },
  );
  if (fresh || "failure" in kept) return fresh ?? runMsbuild(request, context);
  const product = await readProduct(kept.folder);
  const made = await unpackMade(product);
  const outputs = made && (await readOutputs(made, toolchain, request.sdk ?? toolchain.sdk.root));
  // The packages that it compiled against may have been evicted since.
  if (!made || !outputs?.every(({ references }) => toolchain.packages.useAll(references)))
    return runMsbuild(request, context);
  return {
    failed: [],
    refused: [],
    substituted: [],
    diagnostics: buildDiagnosticSchema.array().parse(JSON.parse(`${product.get("diagnostics.json")}`)),
    outputs,
    workspace: { made, sources: new Map(), commits: [await repository.resolve(commit)] },
  };
}

async function runMsbuild(request: BuildRequest, context: Context): Promise<ProjectBuild> {
  const { repository, commit, projects, runtime, after, from } = request;
  const sdk = request.sdk ? sdkAt(request.sdk) : context.toolchain.sdk;
  const configuration = request.configuration ?? "Release";
  const own = { Configuration: configuration, SatelliteResourceLanguages: "en", ReprobotDocs: `${request.docs}` };
  const properties = { ...own, ...request.properties };
  const steering = (await repository.entries(commit, request.paths)).filter(({ path }) => steersRestore(path));
  const key = contentHash(steering, runtime && [runtime, projects], properties, sdk, request.packages, request.env);
  const known = from?.restored?.key === key ? from.restored.projects : [];
  const plan = {
    projects,
    after,
    properties,
    allFrameworks: request.sdk !== undefined,
    framework: runtime && targetFramework(runtime),
  };
  function run(change: Partial<BuildPlan> & { restore: boolean }, start?: Workspace): Promise<RestoredResult> {
    const { env, ...command } = msbuildCommand({ ...plan, ...change }, sdk);
    const earlier = start && {
      ...start,
      made: new Map([...start.made].filter(([name]) => !name.startsWith(`${NOTES}/`))),
    };
    const full = { ...request, ...command, env: { ...env, ...request.env }, from: earlier };
    return change.restore
      ? runRestoring(full, context)
      : runInWorkspace(full, context).then((result) => ({ ...result, refused: [] }));
  }

  const restore = projects.some((project) => !known.includes(project));
  const first = await run({ restore }, from);
  const restored = restore ? noted(first, "restored") : known;
  // One failed restore stops MSBuild, though the other projects can be built.
  const partly = restore && restored.length > 0 && projects.some((project) => !restored.includes(project));
  const later = after && { ...after, projects: after.projects.filter((project) => restored.includes(project)) };
  const last = partly ? await run({ restore: false, projects: restored, after: later }, first.workspace) : first;

  const diagnostics = readDiagnostics(partly ? `${first.stdout}\n${last.stdout}` : first.stdout);
  const built = noted(last, "built");
  const failed = projects.filter((project) => !built.includes(project));
  const substituted = request.packages ? [] : await substitutions(last.workspace.made, context);
  return {
    failed,
    substituted,
    failure: failed.length > 0 ? whyFailed({ ...last, refused: first.refused }, diagnostics, substituted) : undefined,
    refused: first.refused,
    breach: last.breach,
    diagnostics,
    outputs: await readOutputs(last.workspace.made, context.toolchain, sdk.root),
    workspace: { ...last.workspace, restored: { key, projects: restored } },
  };
}

const OFF = [
  "RunAnalyzers",
  "EnableNETAnalyzers",
  "EnforceCodeStyleInBuild",
  "TreatWarningsAsErrors",
  "MSBuildTreatWarningsAsErrors",
  "GeneratePackageOnBuild",
  "EnablePackageValidation",
  // Each of these would restore the trimmer.
  "IsTrimmable",
  "IsAotCompatible",
  "EnableTrimAnalyzer",
  "EnableAotAnalyzer",
  "EnableSingleFileAnalyzer",
];
const TO_RUN = {
  ...Object.fromEntries(OFF.map((name) => [name, "false"])),
  WarningsAsErrors: "",
  MSBuildWarningsAsErrors: "",
  // No build that runs here is for .NET Framework.
  ReprobotDropped: "|Microsoft.NETFramework.ReferenceAssemblies|",
  CopyLocalLockFileAssemblies: "true",
};

// These change an assembly after it is compiled, so a build without them would behave otherwise.
const REWRITERS = /fody|weav|postsharp|metalama|aspect|ilrepack|ilmerge/i;

/** One project, to be run and not reviewed: no analyzer runs, no warning stops it, and its packages lie beside it. */
export async function buildToRun(
  { project, ...request }: Omit<BuildRequest, "projects"> & { project: string; runtime: string },
  context: Context,
): Promise<ProjectBuild & { output?: BuildOutput }> {
  const properties = { ...TO_RUN, ...request.properties };
  let build = await buildProjects({ ...request, projects: [project], properties }, context);
  // An analyzer or another tool of the build that the feed lacks is seldom needed to make the assembly.
  // Older SDKs took a reference with no version.
  const unversioned = build.diagnostics.flatMap(({ code, message }) =>
    code === "NU1015" ? (message.split(": ").at(-1)?.split(", ") ?? []) : [],
  );
  const lacking = unique([
    ...packagesNotFound(build.diagnostics).map(({ id }) => id),
    ...unversioned.filter((id) => /^[\w.-]+$/.test(id)),
  ]).filter((id) => !REWRITERS.test(id) && !build.refused.includes(id));
  if (build.failure && lacking.length > 0) {
    const dropped = lacking.join("|");
    const without = await buildProjects(
      {
        ...request,
        projects: [project],
        properties: { ...properties, ReprobotDropped: `${TO_RUN.ReprobotDropped}${dropped}|` },
      },
      context,
    );
    if (!without.failure) build = { ...without, substituted: unique([...lacking, ...without.substituted]) };
  }
  const output = build.failure ? undefined : build.outputs.find((one) => one.project === project && one.assembly);
  const failure =
    build.failure ?? (output ? undefined : `It made no assembly for ${targetFramework(request.runtime)}.`);
  return { ...build, output, failure };
}

async function substitutions(made: FileTree, { toolchain }: Context): Promise<string[]> {
  const folder = await toolchain.packages.feedFolder();
  // A range with no framework is one of the SDK's own packs, and a floating one asks for no particular version.
  const exact = wantedByRestore(made).filter(
    ({ range, framework, optional }) => framework && !optional && !range.includes("*"),
  );
  return unique(exact.filter((want) => !isSettled(folder, want)).map(({ id, range }) => `${id} ${lowest(range)}`));
}

function noted({ workspace }: RestoredResult, key: string): string[] {
  return readNotes(workspace.made.get(`${NOTES}/run`)?.content)(key).flatMap((file) => inRepository(file) ?? []);
}
