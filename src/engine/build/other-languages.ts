// Compiles F# and Visual Basic with the SDK's own compilers, in the sandbox.
import path from "node:path";
import type { Build } from "../../platform/compiler/compiler.js";
import { CompilerGaveUp } from "../../platform/compiler/compiler.js";
import { PACKAGES_MOUNT } from "../../platform/nuget/package-store.js";
import { frameworkAssets, lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import { MIB } from "../../platform/sandbox/spec.js";
import type { Context } from "../context.js";
import type { Target, Workload } from "../model.js";
import { settingsOf } from "../model.js";
import { ASSEMBLY_NAME, graphOf } from "./compilation.js";
import { asDiagnostic, readDiagnostics } from "./msbuild/diagnostics.js";
import { BUILD_ENVIRONMENT, BUILD_LIMITS, SDK_MOUNT } from "./msbuild/workspace.js";
import type { PackageGraph } from "./packages.js";
import { APP_FOLDER } from "./packages.js";

const OUTPUT = `${ASSEMBLY_NAME}.dll`;
const VB_IMPORTS =
  "Microsoft.VisualBasic,System,System.Collections,System.Collections.Generic,System.Diagnostics,System.Linq,System.Xml.Linq,System.Threading.Tasks";

interface Language {
  file: string;
  /** Under the SDK's folder. */
  compiler: string;
  /** Assemblies of the SDK that a program needs beside it. */
  libraries: string[];
  options(references: string[], optimize: boolean): string[];
}

const LANGUAGES: Record<"fsharp" | "vb", Language> = {
  fsharp: {
    file: "Program.fsx",
    compiler: "FSharp/fsc.dll",
    libraries: ["FSharp/FSharp.Core.dll"],
    options: (references, optimize) => [
      ...[
        "--nologo",
        "--target:exe",
        "--noframework",
        "--targetprofile:netcore",
        "--simpleresolution",
        "--nocopyfsharpcore",
        "--flaterrors",
      ],
      ...[`--optimize${optimize ? "+" : "-"}`, `--out:${OUTPUT}`, ...references.map((file) => `-r:${file}`)],
    ],
  },
  vb: {
    file: "Program.vb",
    compiler: "Roslyn/bincore/vbc.dll",
    libraries: [],
    options: (references, optimize) => [
      ...[
        "-nologo",
        "-target:exe",
        "-nostdlib",
        "-nosdkpath",
        "-optioninfer+",
        `-imports:${VB_IMPORTS}`,
        '-define:_MyType=\\"Empty\\"',
      ],
      ...references.filter((file) => file.endsWith("/Microsoft.VisualBasic.dll")).map((file) => `-vbruntime:${file}`),
      ...[`-optimize${optimize ? "+" : "-"}`, `-out:${OUTPUT}`, ...references.map((file) => `-r:${file}`)],
    ],
  },
};

export async function compileOther(
  kind: keyof typeof LANGUAGES,
  workload: Workload,
  target: Target,
  context: Context,
): Promise<Build & { graph: PackageGraph }> {
  const { sdk, packages, pool } = context.toolchain;
  const { file, compiler, libraries, options } = LANGUAGES[kind];
  const tools = `sdk/${sdk.version}`;
  const framework = await frameworkAssets(packages, target.runtime, workload.aspnet);
  const graph = await graphOf(
    context,
    workload.packages.filter(({ id }) => id !== "FSharp.Core"),
    target,
    framework.references,
  );
  const references = lastOfEachName([
    ...framework.references,
    ...graph.references,
    ...libraries.map((name) => `${SDK_MOUNT}/${tools}/${name}`),
  ]);
  const result = await pool.run(
    {
      command: ["dotnet", "exec", `${SDK_MOUNT}/${tools}/${compiler}`, "@options.rsp", file],
      mounts: [
        { source: sdk.root, target: SDK_MOUNT },
        { source: packages.root, target: PACKAGES_MOUNT },
      ],
      work: new Map(
        [
          [file, workload.source],
          ["options.rsp", options(references, settingsOf(workload, target).optimize).join("\n")],
        ].map(([name = "", text = ""]) => [name, { content: Buffer.from(text) }]),
      ),
      collect: { paths: [OUTPUT], maxBytes: 64 * MIB },
      env: BUILD_ENVIRONMENT,
      limits: { ...BUILD_LIMITS, timeMs: 120_000 },
    },
    context.signal,
  );
  if (result.breach) throw new CompilerGaveUp("too-complex", `The sandbox stopped the compiler (${result.breach}).`);
  const said = `${result.stdout}\n${result.stderr}`;
  const diagnostics = readDiagnostics(said)
    .filter(({ severity }) => severity === "error")
    .map((one) =>
      asDiagnostic({
        ...one,
        file,
        line: Number(new RegExp(`\\((\\d+)[\\d,]*\\) ?: error ${one.code}`).exec(said)?.[1] ?? 0),
      }),
    );
  const beside = libraries.map((name) => ({
    source: path.join(sdk.root, tools, name),
    target: `${APP_FOLDER}/${path.basename(name)}`,
  }));
  const assembly = result.exitCode === 0 ? result.collected?.get(OUTPUT)?.content : undefined;
  return { assembly, diagnostics, graph: { ...graph, libraries: [...graph.libraries, ...beside] } };
}
