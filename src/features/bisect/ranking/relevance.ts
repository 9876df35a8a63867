// How likely a change to a file is to matter, from its path.

import { matchesAny } from "../../../platform/git/paths.js";
import { quote } from "../../../platform/support/text.js";
import type { Clues } from "./clues.js";
import { type Reach, stemOf } from "./reach.js";

export interface Signal {
  score: number;
  /** Completes "It …". */
  why: string;
}

export interface Focus extends Clues {
  reach: Reach;
  /** The files and folders of `--paths`. */
  paths: string[];
  architecture: string;
  os: "windows" | "unix";
  engine: "coreclr" | "mono";
}

/** From this score up, a file concerns this report in particular, and not just every program. */
export const SPECIFIC = 30;

const NEVER_RUNS =
  /(^|\/|\.)(tests?|ref|docs?|samples?|examples?|benchmarks?|\.github)\/|\.(md|ya?ml|resx)$|^src\/coreclr\/(tools|nativeaot)\//i;
const ARCHITECTURES: [string, RegExp][] = [
  ["x64 x86", /xarch|amd64|x86|i386/i],
  ["arm64 arm", /arm(64|arch|\.|\/)/i],
  ["others", /loongarch|riscv|s390|ppc64|wasm|wasi|browser/i],
];
const ENGINE: [string, number, string][] = [
  ["src/coreclr/jit", 20, "the JIT, which compiles all code"],
  ["src/coreclr/gc", 15, "the garbage collector"],
  ["src/coreclr/vm", 12, "the VM"],
  ["src/mono/mono", 20, "Mono's engine"],
  ["src/libraries/System.Private.CoreLib", 8, "CoreLib, which all code uses"],
];

export function relevanceOf(file: string, focus: Focus): Signal | undefined {
  const name = quote(file.slice(file.lastIndexOf("/") + 1));
  if (matchesAny(focus.paths, file)) return { score: 70, why: `changes ${name}, in the paths that were given` };
  if (NEVER_RUNS.test(file) || isForAnotherPlatform(file, focus)) return undefined;
  const depth = focus.reach.files.get(file);
  if (depth === 0) return { score: 60, why: `changes ${name}, whose API the code calls` };
  if (focus.names.includes(stemOf(file)))
    return { score: 50, why: `changes ${name}, which is named after an API in the report` };
  if (depth !== undefined && depth <= 2)
    return { score: 45 - 5 * depth, why: `changes ${name}, which the code reaches` };
  const home = file
    .split("/")
    .find((part) => focus.homes.some((one) => `${one}.`.startsWith(`${part}.`) && part.includes(".")));
  if (home) return { score: SPECIFIC, why: `changes ${quote(home)}, the library in question` };
  if (depth !== undefined) return { score: 25 - depth, why: `changes ${name}, which the code may reach` };
  const [, score, part] = ENGINE.find(([folder]) => file.startsWith(`${folder}/`)) ?? [];
  const own = ARCHITECTURES.some(([, pattern]) => pattern.test(file));
  if (score)
    return own
      ? { score: score + 8, why: `changes ${focus.architecture} code in ${part}` }
      : { score, why: `changes ${part}` };
  if (/(\.props|\.targets|proj|global\.json)$/.test(file) && !file.startsWith("src/libraries/"))
    return { score: 5, why: `changes ${name}, which configures the build` };
  return { score: 1, why: `changes ${name}, which has no known link to the code` };
}

function isForAnotherPlatform(file: string, { architecture, os, engine }: Focus): boolean {
  if (file.startsWith(engine === "mono" ? "src/coreclr/" : "src/mono/")) return true;
  if ((os === "unix" ? /\.(Windows|Win32)\.cs$/ : /\.(Unix|Linux|OSX)\.cs$/).test(file)) return true;
  const named = file.startsWith("src/coreclr/") ? ARCHITECTURES.filter(([, pattern]) => pattern.test(file)) : [];
  return named.length > 0 && !named.some(([names]) => names.split(" ").includes(architecture));
}
