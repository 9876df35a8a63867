// The system packages that the sandbox and the runtimes need, and the command that installs them here.
import { existsSync } from "node:fs";
import { icuVersion } from "../../platform/runtimes/icu.js";
import { findExecutable } from "../../platform/support/executables.js";

type Need = "bubblewrap" | "util-linux" | "icu" | "tzdata";

const MANAGERS: Record<string, { install: string; icu: string }> = {
  "apt-get": { install: "apt-get update && apt-get install -y", icu: "libicu-dev" },
  dnf: { install: "dnf install -y", icu: "libicu" },
  zypper: { install: "zypper --non-interactive install", icu: "libicu" },
  pacman: { install: "pacman -S --noconfirm --needed", icu: "icu" },
};

export function missingPackages(): Need[] {
  const present: Record<Need, unknown> = {
    bubblewrap: findExecutable("bwrap"),
    "util-linux": findExecutable("prlimit") && findExecutable("setpriv"),
    icu: icuVersion(),
    tzdata: existsSync("/usr/share/zoneinfo/UTC"),
  };
  return (Object.keys(present) as Need[]).filter((need) => !present[need]);
}

/** A shell command, or undefined where the package manager is unknown. `prefix` is "" for root, or a form of sudo. */
export function installCommand(needs: Need[], prefix: string): string | undefined {
  const manager = Object.entries(MANAGERS).find(([name]) => findExecutable(name))?.[1];
  if (!manager) return undefined;
  const command = `${manager.install} ${needs.map((need) => (need === "icu" ? manager.icu : need)).join(" ")}`;
  return command
    .split(" && ")
    .map((part) => prefix + part)
    .join(" && ");
}

export function installRemedy(needs: Need[], prefix: string): string {
  const command = installCommand(needs, prefix);
  return command ? `Run: ${command}` : `Install ${needs.join(", ")} with your package manager.`;
}
