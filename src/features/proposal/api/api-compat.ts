// Microsoft's ApiCompat, run in the sandbox.
import path from "node:path";
import { dotnetMounts } from "../../../platform/host/sdk.js";
import { PACKAGES_MOUNT } from "../../../platform/nuget/package-store.js";
import { isPlainPath } from "../../../platform/sandbox/archive.js";
import { DEFAULT_LIMITS, type FileTree, MIB } from "../../../platform/sandbox/spec.js";
import { ExplainedError, InputError } from "../../../platform/support/errors.js";
import { clip, firstLine, quote } from "../../../platform/support/text.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type Difference, readDifferences } from "./differences.js";
import { type Assembly, type AssemblySet, type LibraryImage, setOf } from "./library.js";

const TOOL = "Microsoft.DotNet.ApiCompat.Tool";
const VERSION = "10.0.401";
const RESULT = "differences.xml";
const LIMITS = { ...DEFAULT_LIMITS, timeMs: 300_000, diskBytes: 512 * MIB, openFiles: 4096 };

export interface CompatOptions {
  /** Also reports changes that break no caller, such as an addition. */
  strict?: boolean;
  /** Also compares attributes. */
  attributes?: boolean;
  signal?: AbortSignal;
}

/** Downloads ApiCompat if it is missing. */
function ensureApiCompat(toolchain: Toolchain): Promise<string> {
  return toolchain.packages.ensureTool(TOOL, VERSION);
}

/** What `after` changes for a caller of `before`. The assemblies of two sets are paired by name. */
export async function apiCompat(
  toolchain: Toolchain,
  before: LibraryImage | AssemblySet,
  after: LibraryImage | AssemblySet,
  options: CompatOptions = {},
): Promise<Difference[]> {
  const found = await compare(toolchain, setOf(before), setOf(after), options);
  if (!options.strict || found.length === 0) return found;
  // ApiCompat's file does not say which side lacks a member. A second run without strict mode finds only the breaks.
  const key = ({ code, id, detail, assembly }: Difference): string => `${code} ${assembly} ${id} ${detail}`;
  const breaks = new Map(
    (await apiCompat(toolchain, before, after, { ...options, strict: false })).map((item) => [key(item), item]),
  );
  return found.map((item) => breaks.get(key(item)) ?? item);
}

async function compare(
  toolchain: Toolchain,
  before: AssemblySet,
  after: AssemblySet,
  { strict = false, attributes, signal }: CompatOptions,
): Promise<Difference[]> {
  const work: FileTree = new Map();
  const command = [
    ...["/dotnet/dotnet", `${await ensureApiCompat(toolchain)}/${TOOL}.dll`],
    ...side("left", before, work),
    ...side("right", after, work),
    ...["--generate-suppression-file", "--suppression-output-file", `/work/${RESULT}`],
    "--enable-rule-cannot-change-parameter-name",
    ...(strict ? ["--strict-mode"] : []),
    ...(attributes ? ["--enable-rule-attributes-must-match"] : []),
  ];
  const { sdk, packages, pool } = toolchain;
  const mounts = [
    ...dotnetMounts(sdk, path.join(sdk.root, "shared")),
    { source: packages.root, target: PACKAGES_MOUNT },
  ];
  const env = {
    DOTNET_EnableWriteXorExecute: "0",
    DOTNET_EnableDiagnostics: "0",
    DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1",
    DOTNET_TieredPGO: "0",
  };
  const collect = { paths: [RESULT], maxBytes: 64 * MIB };
  const run = await pool.run({ command, mounts, env, work, collect, limits: LIMITS }, signal);
  if (run.exitCode !== 0 || !run.collected) {
    const cause = run.breach ?? clip(firstLine(run.stderr || run.stdout), 300);
    throw new ExplainedError("api-compat", `ApiCompat could not compare the assemblies (${cause}).`);
  }
  return readDifferences(run.collected.get(RESULT)?.content.toString() ?? "", !strict);
}

/** Puts one side's images into `work`, and returns its arguments. */
function side(name: "left" | "right", { assemblies, references }: AssemblySet, work: FileTree): string[] {
  const taken = new Set<string>();
  function place(assembly: Assembly | string): string[] {
    const file = typeof assembly === "string" ? path.basename(assembly) : `${assembly.name}.dll`;
    if (taken.has(file.toLowerCase())) return [];
    taken.add(file.toLowerCase());
    if (typeof assembly === "string") return [assembly];
    // ApiCompat splits its arguments at commas, and expands patterns and variables in them.
    if (!isPlainPath(file) || /[/\\,*?%]/.test(file)) {
      throw new InputError("assembly-name", `ApiCompat cannot take an assembly named ${quote(assembly.name)}.`);
    }
    work.set(`${name}/${file}`, { content: assembly.image });
    return [`/work/${name}/${file}`];
  }
  const compared = assemblies.flatMap(place);
  const referred = [...compared, ...references.flatMap(place)];
  return [`--${name}`, compared.join(","), `--${name}-assembly-references`, referred.join(",")];
}
