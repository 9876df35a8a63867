// What `doctor` checks. Each check tries the real thing, and a failure says what to do.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { machine, release } from "node:os";
import path from "node:path";
import { repro } from "../../features/repro/index.js";
import { freeBytes, LEAST_FREE_BYTES } from "../../platform/cache/disk-budget.js";
import { hostFolder } from "../../platform/host/host-build.js";
import { findSdk } from "../../platform/host/sdk.js";
import { runSandboxed } from "../../platform/sandbox/run.js";
import { DEFAULT_LIMITS } from "../../platform/sandbox/spec.js";
import { byteSize } from "../../platform/support/amounts.js";
import { describeError, ExplainedError, SetupError } from "../../platform/support/errors.js";
import { findExecutable, isRoot } from "../../platform/support/executables.js";
import { readSettings } from "../../platform/support/settings.js";
import { firstLine } from "../../platform/support/text.js";
import { compareVersions, defaultSet } from "../../platform/support/versions.js";
import { withTools } from "./session.js";
import { installRemedy, missingPackages } from "./system-packages.js";

export interface CheckResult {
  name: string;
  state: "ok" | "warning" | "failed" | "skipped";
  detail: string;
  remedy?: string;
}

interface Check {
  name: string;
  needs?: string[];
  /** `repro` works without this part, so a failure is only a warning. */
  optional?: boolean;
  run(): string | Promise<string>;
}

const SET_UP = "Run `reprobot setup`.";
const CANARY = `System.Console.Write(1.5.ToString(new System.Globalization.CultureInfo("de-DE")) + " " + System.TimeZoneInfo.FindSystemTimeZoneById("Asia/Tokyo").BaseUtcOffset.Hours);`;

function fail(detail: string, remedy: string): never {
  throw new SetupError("check", detail, remedy);
}

export function checkSystem(): string {
  if (process.platform !== "linux") {
    fail(
      `The sandbox needs Linux, and this is ${process.platform}.`,
      process.platform === "win32"
        ? "Run Reprobot in WSL 2 or a Linux container."
        : "Run Reprobot in a Linux container or virtual machine.",
    );
  }
  if (compareVersions(release().match(/^\d+\.\d+/)?.[0] ?? "0.0", "5.14") < 0) {
    fail(
      `Linux ${release()} is too old: it cannot limit the number of processes in a sandbox separately.`,
      "Use Linux 5.14 or later.",
    );
  }
  return `Linux ${release()} on ${process.arch}, Node ${process.versions.node}`;
}

function checkPackages(): string {
  const missing = missingPackages();
  if (missing.length > 0) fail(`Missing: ${missing.join(", ")}.`, installRemedy(missing, isRoot() ? "" : "sudo "));
  const version = execFileSync("bwrap", ["--version"], { encoding: "utf8" }).match(/\d+(\.\d+)+/)?.[0] ?? "0.0";
  if (compareVersions(version, "0.8") < 0)
    fail(
      `bubblewrap ${version} is too old: it cannot limit the size of a sandbox's files.`,
      "Install bubblewrap 0.8 or later (Debian 12 and Ubuntu 24.04 have it).",
    );
  return `bubblewrap ${version}, ICU and time zones`;
}

/** `read` gives a kernel setting's value. */
export function namespaceRemedy(read: (setting: string) => string | undefined): string {
  if (read("kernel/apparmor_restrict_unprivileged_userns") === "1") {
    return (
      "Ubuntu 24.04 and later restrict user namespaces. Allow them for bubblewrap alone with: " +
      "echo 'abi <abi/4.0>, profile bwrap /usr/bin/bwrap flags=(unconfined) { userns, }' | sudo tee /etc/apparmor.d/bwrap && sudo apparmor_parser -r /etc/apparmor.d/bwrap"
    );
  }
  if (read("kernel/unprivileged_userns_clone") === "0") return "Run: sudo sysctl -w kernel.unprivileged_userns_clone=1";
  if (read("user/max_user_namespaces") === "0") return "Run: sudo sysctl -w user.max_user_namespaces=15000";
  return "Allow unprivileged user namespaces. In Docker, run as a user other than root with: --security-opt seccomp=unconfined --security-opt apparmor=unconfined --security-opt systempaths=unconfined";
}

async function checkSandbox(): Promise<string> {
  const read = (setting: string) =>
    existsSync(`/proc/sys/${setting}`) ? readFileSync(`/proc/sys/${setting}`, "utf8").trim() : undefined;
  const { stdout, stderr } = await runSandboxed({ command: ["id", "-u"], limits: DEFAULT_LIMITS }).catch(
    (error: Error) => fail(error.message, namespaceRemedy(read)),
  );
  if (stdout.trim() !== "65534")
    fail(`A test command failed in it: ${firstLine(stderr)}`, "Check that /usr/bin has prlimit and id.");
  return "starts, as an unprivileged user";
}

function checkNativeAot(): string {
  const linker = ["clang", "gcc"].find((name) => findExecutable(name));
  const hasZlib = ["/usr/lib64", "/usr/lib", `/usr/lib/${machine()}-linux-gnu`].some((folder) =>
    existsSync(`${folder}/libz.so`),
  );
  if (!linker || !hasZlib)
    fail(
      `Missing: ${linker ? "zlib's development files" : "a C compiler to link with"}.`,
      "Only Native AOT repros need it. Install gcc and zlib1g-dev.",
    );
  return `links with ${linker}`;
}

function checkHome(): string {
  const { home } = readSettings();
  try {
    mkdirSync(home, { recursive: true });
    rmSync(mkdtempSync(path.join(home, "check-")), { recursive: true });
  } catch (error) {
    fail(describeError(error), "Set REPROBOT_HOME to a folder that you may write to.");
  }
  if (freeBytes(home) < LEAST_FREE_BYTES)
    fail(
      `Only ${byteSize(freeBytes(home))} is free in ${home}.`,
      "Free some disk space, or lower REPROBOT_DISK_LIMIT and run `reprobot prune`.",
    );
  return home;
}

async function checkSqlite(): Promise<string> {
  try {
    const database = new (await import("better-sqlite3")).default(":memory:");
    const version = database.prepare("SELECT sqlite_version()").pluck().get();
    database.close();
    return `${version}`;
  } catch (error) {
    fail(firstLine(describeError(error)), "`repro` works without it. Run: npm rebuild better-sqlite3");
  }
}

async function checkStore(): Promise<string> {
  return (await import("../../platform/store/database.js")).checkDatabase(readSettings().home);
}

function checkRuntimes(): Promise<string> {
  return withTools(async (context) => {
    const { home, sdk, catalogue } = context.toolchain;
    if (!existsSync(hostFolder(home, sdk))) fail("The compiler host is not built.", SET_UP);
    if (defaultSet(catalogue.installed()).length === 0) fail("None is installed.", SET_UP);
    const { runs, reason } = await repro({ title: "", body: "", code: CANARY }, {}, { ...context, progress: () => {} });
    const broken = runs.find(({ output }) => output !== "1,5 9");
    if (runs.length === 0) fail(reason, SET_UP);
    if (broken) {
      const cause = broken.detail ?? broken.exception?.message ?? `it printed ${broken.output}`;
      fail(
        `A test program failed on ${broken.runtime}: ${firstLine(cause)}`,
        `Delete ${path.join(home, "runtimes", broken.runtime)} and run \`reprobot setup\`.`,
      );
    }
    return `a test program builds and runs on ${runs.map(({ runtime }) => runtime).join(", ")}`;
  });
}

function checkFeed(): Promise<string> {
  return withTools(async ({ toolchain: { catalogue } }) => {
    const missing = defaultSet(await catalogue.available(true)).filter(
      (version) => !catalogue.installed().includes(version),
    );
    if (missing.length > 0)
      fail(`It has runtimes that are not installed: ${missing.join(", ")}.`, "Run `reprobot runtimes install`.");
    return "reachable, and its newest runtimes are installed";
  });
}

const CHECKS: Check[] = [
  { name: "System", run: checkSystem },
  { name: "System packages", needs: ["System"], run: checkPackages },
  { name: "Sandbox", needs: ["System packages"], run: checkSandbox },
  { name: ".NET SDK", run: () => `${findSdk().version} in ${findSdk().root}` },
  { name: "Data folder", run: checkHome },
  { name: "SQLite", optional: true, run: checkSqlite },
  { name: "Store", needs: ["SQLite", "Data folder"], run: checkStore },
  { name: "Native AOT", optional: true, run: checkNativeAot },
  { name: "Runtimes", needs: ["Sandbox", ".NET SDK", "Data folder"], run: checkRuntimes },
  { name: "NuGet feed", needs: ["Runtimes"], optional: true, run: checkFeed },
];

export async function runChecks(without: string[] = []): Promise<CheckResult[]> {
  const results: CheckResult[] = [];
  for (const { name, needs = [], optional, run } of CHECKS.filter((check) => !without.includes(check.name))) {
    const unmet = results.find((result) => needs.includes(result.name) && result.state !== "ok");
    try {
      results.push(
        unmet ? { name, state: "skipped", detail: `needs: ${unmet.name}` } : { name, state: "ok", detail: await run() },
      );
    } catch (error) {
      const { message, remedy } =
        error instanceof ExplainedError ? error : { message: describeError(error), remedy: undefined };
      results.push({ name, state: optional ? "warning" : "failed", detail: message, remedy });
    }
  }
  return results;
}
