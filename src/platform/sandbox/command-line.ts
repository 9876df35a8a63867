// Turns a spec into a bubblewrap command line.
import { existsSync, lstatSync, readlinkSync } from "node:fs";
import path from "node:path";
import { SetupError } from "../support/errors.js";
import { findExecutable, isRoot } from "../support/executables.js";
import { packTree } from "./archive.js";
import { isFlooded, NICENESS } from "./priority.js";
import { seccompFilter } from "./seccomp.js";
import { type Limits, type Mount, type SandboxSpec, WRITABLE_FOLDERS } from "./spec.js";

/** File descriptors after the standard three. The inputs follow them. */
export const FD = { report: 3, control: 4, info: 5, archive: 6, firstInput: 7 };

const NOBODY = "65534";
const STAGE = "/tmp";

// Not all of /usr or /etc: operators keep apps and keys there.
const SYSTEM_PATHS = [
  "/usr/bin",
  "/usr/lib",
  "/usr/lib64",
  "/usr/share/icu",
  "/usr/share/zoneinfo",
  "/bin",
  "/lib",
  "/lib64",
  "/etc/ld.so.cache",
  "/etc/ssl/certs",
  "/etc/ssl/openssl.cnf",
];

const SYSTEM_FILES = {
  "/etc/hosts": "127.0.0.1 localhost sandbox\n::1 localhost\n",
  "/etc/passwd": `nobody:x:${NOBODY}:${NOBODY}::/work:/bin/sh\n`,
};

const WORK_ARCHIVE = "/reprobot/work.tar";
const COLLECT_LIST = "/reprobot/collect";
const UNPACK = `tar -xf ${WORK_ARCHIVE} 2>&5 &&`;
const COLLECT = `tar -c --format=posix --hard-dereference --ignore-failed-read --null -T ${COLLECT_LIST} >&6;`;

// The shell outlives the program, so that the watchdog can take a last look at what it left.
// Its own error stream is closed because it would add "Aborted" to the program's.
function supervisor({ work, collect }: SandboxSpec): string {
  const run = `${work ? UNPACK : ""} (exec "$@" 2>&5 4>&- 5>&- 6>&-); status=$?; ${collect ? COLLECT : ""}`;
  return `echo ready >&4; exec 5>&2 2>/dev/null; ${run} echo $status >&4; read _ <&4`;
}

export interface CommandLine {
  argv: string[];
  /** To be written to the descriptors from `FD.firstInput` on. The last is undefined while the program is to come. */
  inputs: (Buffer | string | undefined)[];
}

export function commandLine(spec: SandboxSpec): CommandLine {
  const bwrap = requireTool("bwrap");
  const mounts = spec.mounts ?? [];
  const files = Object.entries({
    ...SYSTEM_FILES,
    ...spec.files,
    ...(spec.work && { [WORK_ARCHIVE]: packTree(spec.work) }),
    ...(spec.collect && { [COLLECT_LIST]: spec.collect.paths.map((entry) => `./${entry}\0`).join("") }),
    // Bubblewrap reads the files in order, so it can set up all else before it waits for this one.
    ...(spec.program && { [spec.program]: spec.files?.[spec.program] }),
  });
  const env = { PATH: "/usr/bin:/bin", HOME: "/work", LANG: "C.UTF-8", ...spec.env };
  const staged = isRoot() ? mounts.map((mount, index) => ({ ...mount, source: `${STAGE}/${index}` })) : mounts;
  const argv = [
    ...(isFlooded() ? [requireTool("nice"), "-n", NICENESS] : []),
    ...(isRoot() ? dropRoot(bwrap, mounts) : []),
    bwrap,
    ...["--unshare-all", "--unshare-user", "--disable-userns", "--die-with-parent", "--new-session", "--clearenv"],
    ...["--uid", NOBODY, "--gid", NOBODY, "--hostname", "sandbox", "--cap-drop", "ALL"],
    ...["--info-fd", `${FD.info}`, "--seccomp", `${FD.firstInput}`],
    ...Object.entries(env).flatMap(([name, value]) => ["--setenv", name, value]),
    ...systemMounts(),
    ...["--proc", "/proc", "--dev", "/dev"],
    ...WRITABLE_FOLDERS.flatMap((folder) => ["--size", `${spec.limits.diskBytes}`, "--tmpfs", folder]),
    ...staged.flatMap(({ source, target }) => ["--ro-bind", source, target]),
    ...files.flatMap(([target], index) => ["--file", `${FD.firstInput + 1 + index}`, target]),
    ...["--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/work", "--"],
    ...["prlimit", ...resourceLimits(spec.limits), "/bin/sh", "-c", supervisor(spec), "sh", ...spec.command],
  ];
  return { argv, inputs: [seccompFilter(), ...files.map(([, content]) => content)] };
}

/**
 * Root inside a user namespace still owns root's files and ignores the process limit, so root becomes `nobody`
 * first. That user may not reach the mounts (say, under /root), so an outer bubblewrap stages them.
 */
function dropRoot(bwrap: string, mounts: Mount[]): string[] {
  return [
    ...[bwrap, "--die-with-parent", "--dev-bind", "/", "/", "--tmpfs", STAGE],
    ...mounts.flatMap(({ source }, index) => ["--bind", source, `${STAGE}/${index}`]),
    // Bubblewrap gives up the right to signal another user, so its death would not end `nobody`'s. A shell's does.
    ...["--chdir", "/", "--", "/bin/sh", "-c", '"$@"; exit', "sh"],
    ...[requireTool("setpriv"), "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups"],
  ];
}

/** The kernel's backstop. It lies above the watchdog's limits so that the watchdog can name the cause. */
function resourceLimits(limits: Limits): string[] {
  const threadStacks = limits.tasks * 8 * 1024 * 1024;
  return [
    `--nproc=${limits.tasks + 16}`,
    `--data=${2 * limits.memoryBytes + threadStacks}`,
    `--nofile=${limits.openFiles ?? 1024}`,
    "--core=0",
  ];
}

function systemMounts(): string[] {
  return SYSTEM_PATHS.filter((entry) => existsSync(entry)).flatMap((entry) =>
    path.dirname(entry) === "/" && lstatSync(entry).isSymbolicLink()
      ? ["--symlink", readlinkSync(entry), entry]
      : ["--ro-bind", entry, entry],
  );
}

const tools = new Map<string, string | undefined>();

function requireTool(name: string): string {
  const found = tools.get(name) ?? (process.platform === "linux" ? findExecutable(name) : undefined);
  tools.set(name, found);
  if (found) return found;
  throw new SetupError(
    "no-sandbox",
    `Nothing runs without the sandbox, and ${name} is missing.`,
    "Run `reprobot doctor`.",
  );
}
