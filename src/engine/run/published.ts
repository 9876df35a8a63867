// Publishes a workload with Native AOT, trimmed, as a single file or for WebAssembly, and runs the result.
import { withFilesAsCommit } from "../../platform/git/from-files.js";
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import type { SandboxResult } from "../../platform/sandbox/run.js";
import type { FileTree } from "../../platform/sandbox/spec.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { silent } from "../../platform/support/progress.js";
import { clip } from "../../platform/support/text.js";
import { targetFramework } from "../../platform/support/versions.js";
import { tracesIn } from "../../report/claims/traces.js";
import { ASSEMBLY_NAME, compilationOf } from "../build/compilation.js";
import { buildProjects } from "../build/msbuild/build.js";
import { asDiagnostic, describeDiagnostic } from "../build/msbuild/diagnostics.js";
import { filesUnder, ROOT } from "../build/msbuild/workspace.js";
import { retargeted } from "../build/reporters-project.js";
import type { Context } from "../context.js";
import type { Mode, Target, Workload } from "../model.js";
import { settingsOf } from "../model.js";
import type { Execution, Observation } from "../observation.js";
import { runtimeEnvironment } from "./launcher.js";

const PUBLISHED = ".published";
/** Copies of the runtime and symbols, which come to hundreds of megabytes. A restore's own files lie directly in `obj`. */
const LEFT_OVER = ["*/bin/*", "*/obj/*/*", "*.dbg", "*.pdb"];
const NATIVE = { RuntimeIdentifier: PLATFORM, SelfContained: "true" };
const PROPERTIES: Record<Mode, Record<string, string>> = {
  aot: { ...NATIVE, PublishAot: "true", StripSymbols: "false" },
  trimmed: { ...NATIVE, PublishTrimmed: "true" },
  "single-file": { ...NATIVE, PublishSingleFile: "true" },
  wasm: {
    WasmEnableHotReload: "false",
    PublishTrimmed: "false",
    WasmFingerprintAssets: "false",
    CompressionEnabled: "false",
  },
};
// JavaScript gets an exception's message and stack but not its type, so the program names each as it is thrown.
const THROWN = "reprobot-thrown:";
const WASM_HOOK = `static class ReprobotThrown {
  [System.Runtime.CompilerServices.ModuleInitializer]
  internal static void Watch() => System.AppDomain.CurrentDomain.FirstChanceException += (_, thrown) => System.Console.Error.WriteLine("${THROWN}" + thrown.Exception.GetType());
}`;
const WASM_MAIN = `import { dotnet } from "./wwwroot/_framework/dotnet.js";
let lastThrown = "System.Exception";
const err = (line) => {
  if (!line.startsWith("${THROWN}")) console.error(line);
  else if (!line.endsWith(".TargetInvocationException")) lastThrown = line.slice(${THROWN.length});
};
const { runMain } = await dotnet.withModuleConfig({ err, printErr: err }).create();
process.exitCode = await runMain().catch((error) => (console.error(\`Unhandled exception. \${lastThrown}: \${error.message}\\n\${error.stack}\`), 134));`;
const UNHANDLED = /^Unhandled exception[.:] /im;

export async function runPublished(
  workload: Workload,
  target: Target,
  mode: Mode,
  context: Context,
): Promise<Execution & Pick<Observation, "diagnostics">> {
  const { toolchain, signal } = context;
  const { files, entry } = await projectOf(workload, target, mode, context);
  const properties = {
    ...PROPERTIES[mode],
    PublishDir: `${ROOT}/${PUBLISHED}/`,
    _IsPublishing: "true",
    SuppressTrimAnalysisWarnings: "false",
    TreatWarningsAsErrors: "false",
  };
  const built = await withFilesAsCommit(files, (repository, commit) =>
    buildProjects(
      {
        repository,
        commit,
        projects: [entry],
        properties,
        omit: LEFT_OVER,
        after: { target: "Publish", projects: [entry] },
      },
      { ...context, progress: silent },
    ),
  );
  const results = built.diagnostics.filter(({ code }) => /^(IL\d|SYSLIB)/.test(code));
  const diagnostics = results
    .slice(0, 20)
    .map(asDiagnostic)
    .map(({ id, severity, message, file, line }) => ({ id, severity, message, file, line }));
  const work = filesUnder(built.workspace.made, PUBLISHED);
  const name = built.outputs.find(({ project }) => project === entry)?.name ?? "";
  if (!work.has(mode === "wasm" ? "wwwroot/_framework/dotnet.js" : name)) {
    const error = built.diagnostics.find(({ severity }) => severity === "error");
    return {
      outcome: "cannot-run",
      output: "",
      durationMs: 0,
      diagnostics,
      detail: `could not be published. ${built.failure ?? (error ? describeDiagnostic(error) : "")}`.trim(),
    };
  }
  for (const [file, text] of Object.entries({
    ...workload.files,
    "main.mjs": WASM_MAIN,
    "package.json": '{"type":"module"}',
  }))
    work.set(file, { content: Buffer.from(text) });

  const limits = { ...toolchain.limits, diskBytes: 512 * MIB, graceMs: 5 * toolchain.limits.timeMs };
  const result = await toolchain.pool.run(
    {
      command: mode === "wasm" ? ["/reprobot/node", "main.mjs"] : [`/work/${name}`],
      mounts: mode === "wasm" ? [{ source: process.execPath, target: "/reprobot/node" }] : [],
      work,
      env: runtimeEnvironment(target.runtime, settingsOf(workload, target).env, limits),
      limits,
    },
    signal,
  );
  return { ...executionOf(result), diagnostics };
}

/** A published program takes no start-up hook, so its end is read from what the runtime printed. */
function executionOf({ stdout, stderr, exitCode, breach, durationMs }: SandboxResult): Execution {
  const at = exitCode ? stderr.search(UNHANDLED) : -1;
  const base = { output: stdout + (at < 0 ? stderr : stderr.slice(0, at)), exitCode, durationMs };
  const said = stderr.slice(Math.max(0, at)).replace(UNHANDLED, "");
  const [thrown, ...inner] = (at < 0 ? [] : (tracesIn(said)[0]?.chain ?? [])).map(({ type, message = "" }, index) => ({
    type: new RegExp(`[\\w.]*\\b${type}`).exec(said)?.[0] ?? type,
    message,
    stack: index === 0 ? (said.match(/^[ \t]+at .*$/gm) ?? []).slice(0, 50).join("\n") : "",
  }));
  if (breach) return { ...base, outcome: breach };
  if (thrown) return { ...base, outcome: "exception", exception: { ...thrown, inner } };
  return exitCode !== undefined && exitCode < 128
    ? { ...base, outcome: "ok" }
    : { ...base, output: stdout, outcome: "crash", detail: clip(stderr.trim(), 8000) || `Ended with code ${exitCode}` };
}

/** A snippet gets a project of its own. */
async function projectOf(
  workload: Workload,
  target: Target,
  mode: Mode,
  context: Context,
): Promise<{ files: FileTree; entry: string }> {
  if (workload.builder?.kind === "project")
    return { files: retargeted(workload.builder, target), entry: workload.builder.entry };
  const { request, graph } = await compilationOf(context, workload, target);
  const settings = {
    OutputType: "Exe",
    AssemblyName: ASSEMBLY_NAME,
    TargetFramework: targetFramework(target.runtime.version),
    LangVersion: workload.language,
    AllowUnsafeBlocks: true,
    Nullable: workload.nullable ? "enable" : "disable",
    NoWarn: workload.suppress.join(";"),
  };
  const project = `<Project Sdk="Microsoft.NET.Sdk${mode === "wasm" ? ".WebAssembly" : ""}">
<PropertyGroup>${Object.entries(settings)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join("")}</PropertyGroup>
<ItemGroup>${workload.aspnet ? '<FrameworkReference Include="Microsoft.AspNetCore.App" />' : ""}${graph.chosen.map(({ id, version }) => `<PackageReference Include="${id}" Version="${version}" />`).join("")}</ItemGroup>
</Project>`;
  const entry = `${ASSEMBLY_NAME}.csproj`;
  return {
    entry,
    files: new Map(
      Object.entries({ ...request.sources, ...(mode === "wasm" && { "Thrown.cs": WASM_HOOK }), [entry]: project }).map(
        ([name, text]) => [name, { content: Buffer.from(text) }],
      ),
    ),
  };
}
