// The measures of `reprobot perf`: false alarms, a planted slowdown, the time to a verdict, and real reports.
import { cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { readSettings } from "../../dist/platform/support/settings.js";
import { Toolchain } from "../../dist/platform/toolchain.js";
import { againstDefaultJob } from "./perf-default-job.js";
import { reports } from "./perf-reports.js";
import { plantedSlowdown, sameRuntime } from "./perf-trials.js";

const FULL = { same: "20", planted: "10", speed: "1" };

const text = { type: "string" };
const { values } = parseArgs({
  options: { same: text, planted: text, speed: text, reports: text, verbose: { type: "boolean" } },
});
const chosen = values.same || values.planted || values.speed || values.reports ? values : FULL;
for (const name of Object.keys(FULL))
  if (chosen[name] !== undefined && !/^[1-9]\d*$/.test(chosen[name])) throw new Error(`--${name} takes a count.`);

const settings = readSettings();
const toolchain = new Toolchain(settings);
const context = { toolchain, settings, allowedPackages: settings.allowedPackages, progress() {} };
console.log(`${cpus().length} x ${cpus()[0].model}, SDK ${toolchain.sdk.version}, load ${loadavg()[0].toFixed(1)}`);
try {
  const met = [];
  if (chosen.same) met.push(await sameRuntime(Number(chosen.same), context));
  if (chosen.planted) met.push(await plantedSlowdown(Number(chosen.planted), context));
  if (chosen.speed) met.push(await againstDefaultJob(Number(chosen.speed), context));
  if (chosen.reports) await reports(chosen.reports, context, values.verbose);
  if (met.includes(false)) process.exitCode = 1;
} finally {
  await toolchain.close();
}
