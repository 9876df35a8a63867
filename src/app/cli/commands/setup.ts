import { spawnSync } from "node:child_process";
import type { Command } from "commander";
import { repro } from "../../../features/repro/index.js";
import { SetupError } from "../../../platform/support/errors.js";
import { isRoot } from "../../../platform/support/executables.js";
import { silent } from "../../../platform/support/progress.js";
import { checkSystem } from "../checks.js";
import { withTools } from "../session.js";
import { installCommand, installRemedy, missingPackages } from "../system-packages.js";
import { progress } from "../terminal.js";
import { doctor } from "./doctor.js";

// The program that trains the compiler's start-up. It needs no repair, since precompiling code that few programs need
// would take a core from the runs.
const TYPICAL =
  'using System;\nusing System.Linq;\nvar words = "a b".Split().ToList();\nConsole.WriteLine(words.First());';

export function register(program: Command): void {
  program
    .command("setup")
    .description("Install the .NET runtimes, the compiler and the sandbox (bubblewrap), and check them")
    .option("--no-runtimes", "Install no runtime yet, and skip the checks that need one")
    .option("--json", "Print one JSON object")
    .action(setup);
}

async function setup(options: { json?: boolean; runtimes: boolean }): Promise<void> {
  checkSystem();
  installSystemPackages();
  if (!options.runtimes) {
    await withTools(({ toolchain }) => toolchain.host());
    return doctor(options, ["Runtimes", "NuGet feed"]);
  }
  await withTools(async (context) => {
    const { toolchain } = context;
    await toolchain.host();
    await toolchain.catalogue.installDefaults(progress).catch((error: unknown) => {
      // With no network, the installed runtimes will do. The checks below report that the feed is unreachable.
      if (!(error instanceof SetupError) || toolchain.catalogue.installed().length === 0) throw error;
    });
    await toolchain
      .learnStartUp(() => repro({ title: "", body: "", code: TYPICAL }, {}, { ...context, progress: silent }))
      .catch((error: unknown) => {
        // The checks below name the cause and its remedy.
        if (!(error instanceof SetupError)) throw error;
      });
  });
  await doctor(options);
}

/** Installs the missing packages if the user is root, or if sudo asks for no password. */
function installSystemPackages(): void {
  const needs = missingPackages();
  if (needs.length === 0) return;
  const allowed = isRoot() || spawnSync("sudo", ["-n", "true"], { stdio: "ignore" }).status === 0;
  const command = installCommand(needs, isRoot() ? "" : "sudo -n ");
  if (allowed && command) {
    progress(`Running: ${command}`);
    spawnSync("/bin/sh", ["-c", command], {
      stdio: ["ignore", 2, 2],
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
    });
  }
  const left = missingPackages();
  if (left.length > 0)
    throw new SetupError(
      "system-packages",
      `Missing: ${left.join(", ")}.`,
      installRemedy(left, isRoot() ? "" : "sudo "),
    );
}
