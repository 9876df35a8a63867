import type { Command } from "commander";
import { text } from "../../../platform/page/page.js";
import { unique } from "../../../platform/support/text.js";
import { compareVersions, defaultSet } from "../../../platform/support/versions.js";
import { withTools } from "../session.js";
import { print, printJson, printPage } from "../terminal.js";

export function register(program: Command): void {
  const runtimes = program.command("runtimes").description("List or install .NET runtimes");
  runtimes
    .command("list")
    .description("List the installed runtimes")
    .option("--available", "Also list those that the feed offers")
    .option("--json", "Print one JSON object")
    .action(list);
  runtimes
    .command("install")
    .description("Install runtimes from NuGet")
    .argument(
      "[versions...]",
      "such as 8 or 8.0.0 (default: the newest patch of each release, and the first of 8 and later)",
    )
    .option("--json", "Print one JSON object")
    .action(install);
}

function list({ available, json }: { available?: boolean; json?: boolean }): Promise<void> {
  return withTools(async ({ toolchain: { catalogue } }) => {
    const installed = catalogue.installed();
    const defaults = defaultSet(installed);
    const versions = unique([...installed, ...(available ? await catalogue.available(true) : [])]).sort(
      compareVersions,
    );
    const runtimes = versions.map((version) => ({
      version,
      installed: installed.includes(version),
      default: defaults.includes(version),
    }));
    if (json) return printJson({ runtimes });
    const rows = runtimes.map((runtime) => [
      runtime.version,
      runtime.default ? "installed, runs by default" : runtime.installed ? "installed" : "available",
    ]);
    printPage([
      rows.length > 0
        ? { kind: "table", head: ["Runtime", "State"], rows }
        : text("No runtime is installed. Run `reprobot setup`."),
    ]);
  });
}

function install(versions: string[], { json }: { json?: boolean }): Promise<void> {
  return withTools(async ({ toolchain: { catalogue }, progress }) => {
    const names = versions.flatMap((version) => version.split(","));
    const runtimes =
      names.length > 0 ? await catalogue.resolve(names, progress) : await catalogue.installDefaults(progress);
    const installed = runtimes.map(({ version }) => version);
    if (json) printJson({ installed });
    else print(`Installed: ${installed.join(", ")}`);
  });
}
