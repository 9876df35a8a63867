// Building with a repository's own commands, and a table of what to run for which changes.

import type { Product } from "../../../engine/build/commit-cache.js";
import type { Recipe } from "../../../engine/build/recipe.js";
import type { Failure } from "../../../engine/model.js";
import { matchesAny, matchOf, PROSE } from "../../../platform/git/paths.js";
import type { Repository } from "../../../platform/git/repository.js";
import { clip, quote, unique } from "../../../platform/support/text.js";
import type { BisectConfig, RebuildRule } from "../config.js";

export interface Script {
  build: string;
  output: string;
  rebuild: RebuildRule[];
  ignore: string[];
}

/** A sandbox that builds commits on top of the output of earlier builds. */
export interface BuildEnvironment {
  makes: Recipe["makes"];
  identity: unknown;
  /** Returns what the output folder then holds. `fresh` drops what earlier builds left. */
  run(commit: string, commands: string, fresh: boolean): Promise<Product | Failure>;
  /** Whether the output of an earlier build is still there. */
  isWarm(): boolean;
  close?(): Promise<void>;
}

const CORELIB = ["src/coreclr/System.Private.CoreLib", "src/libraries/System.Private.CoreLib/src"];
// Copies the runtime and CoreLib into the testhost. Without this step, the old ones would be measured.
const PRETEST = "./build.sh libs.pretest -c Release";
const LIBRARIES = "./build.sh libs -c Release";

export const RUNTIME_SCRIPT: Script = {
  build: "./build.sh clr+libs -c Release",
  output: "artifacts/bin/testhost/net*-Release-*/shared/Microsoft.NETCore.App/*",
  rebuild: [
    { paths: CORELIB, run: `./build.sh clr.corelib+clr.nativecorelib -c Release && ${PRETEST}` },
    { paths: ["src/coreclr"], run: `./build.sh clr -c Release && ${PRETEST}` },
    // src/libraries/Common has no rule: CoreLib compiles some of its files, so it needs the full build.
    {
      paths: ["src/libraries/System.*/src", "src/libraries/Microsoft.*/src"],
      run: 'cd "$FOLDER" && dotnet build -c Release --no-restore',
      several: LIBRARIES,
    },
    { paths: ["src/libraries/*/ref", "src/libraries/*/gen", "src/native/libs"], run: LIBRARIES },
  ],
  // The tests under Common are not ignored, because their utilities are built with the libraries.
  ignore: ["src/tests", "src/libraries/System.*/tests", "src/libraries/Microsoft.*/tests"],
};

export function scriptOf({ build, output, rebuild, ignore }: BisectConfig, preset?: Script): Script | undefined {
  // The preset's rebuild rules fit only the preset's own build command.
  const table = rebuild ?? (build ? [] : (preset?.rebuild ?? []));
  const [command, folder] = [build ?? preset?.build, output ?? preset?.output];
  if (!command || !folder) return undefined;
  return { build: command, output: folder, rebuild: table, ignore: ignore ?? [...PROSE, ...(preset?.ignore ?? [])] };
}

/** The commands that rebuild these files, by the first rule that matches each. Undefined if a file has no rule. */
export function rebuildFor(rules: RebuildRule[], files: string[]): string | undefined {
  const folders = new Map(rules.map((rule) => [rule, new Set<string>()]));
  for (const file of files) {
    const rule = rules.find(({ paths }) => matchesAny(paths, file));
    if (!rule) return undefined;
    folders.get(rule)?.add(rule.paths.flatMap((pattern) => matchOf(pattern, file) ?? [])[0] ?? file);
  }
  const commands = [...folders].flatMap(([{ run, several }, matched]) => {
    if (matched.size > 1 && several) return [several];
    return [...matched].map((folder) => (run.includes("FOLDER") ? `export FOLDER=${shellWord(folder)}\n${run}` : run));
  });
  // Each command gets a subshell, because `sh -e` goes on after a failure on the left of `&&`.
  return unique(commands)
    .map((command) => `(\n${command}\n)`)
    .join("\n");
}

export function scriptRecipe(repository: Repository, script: Script, environment: BuildEnvironment): Recipe {
  const reads = (file: string): boolean => !matchesAny(script.ignore, file);
  let last: string | undefined;
  /** The files that changed since the last successful build, over all the commits that were tried. */
  let stale: string[] = [];
  return {
    makes: environment.makes,
    identity: [script, environment.identity],
    reads,
    isInput: reads,
    close: async () => environment.close?.(),
    async build(commit) {
      const changed = last ? (await repository.changedFiles(last, commit)).map(({ path }) => path).filter(reads) : [];
      stale = unique([...stale, ...changed]);
      last = commit;
      // A new global.json may mean another SDK, which cannot use the earlier build output.
      const fresh = changed.includes("global.json");
      const partial = environment.isWarm() && !fresh ? rebuildFor(script.rebuild, stale) : undefined;
      let built = partial ? await environment.run(commit, partial, false) : undefined;
      // A rebuild rule may not suffice, as when a change needs a restore. So only the full build may fail a commit.
      if (!built || "failure" in built) built = await environment.run(commit, script.build, fresh);
      if (!("failure" in built)) stale = [];
      return built;
    },
  };
}

export function failureFrom(log: string): Failure {
  const lines = log.split("\n").filter((line) => line.trim() !== "");
  const said = lines.find((line) => /\berror\b[^(]{0,20}:/i.test(clip(line, 1000))) ?? lines.at(-1) ?? "no reason";
  return { failure: `The build command failed: ${quote(said.replaceAll("/work/repo/", ""), 300)}` };
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
