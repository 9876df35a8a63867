import { repro } from "../../src/features/repro/repro.js";
import { readSettings } from "../../src/platform/support/settings.js";
import { Toolchain } from "../../src/platform/toolchain.js";
import { bugForm } from "./reports.js";

const settings = readSettings();
export const toolchain = new Toolchain(settings);

/** `report` is a Markdown body or the fields of the bug form. */
export function run(report, options = { runtimes: ["8"] }, context = {}) {
  const body = typeof report === "string" ? report : bugForm(report);
  return repro({ title: "", body }, options, {
    toolchain,
    settings,
    allowedPackages: settings.allowedPackages,
    progress() {},
    ...context,
  });
}

export function major(version) {
  return Number.parseInt(version, 10);
}

export function on(evidence, release) {
  return evidence.runs.findLast(({ runtime }) => major(runtime) === release);
}
