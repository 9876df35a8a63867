// Lists how two recordings of `bench/corpus --out` differ.
import { readFileSync } from "node:fs";

function read(file) {
  const lines = readFileSync(file, "utf8").split("\n").filter(Boolean);
  return new Map(lines.map((line) => JSON.parse(line)).map((result) => [result.number, result]));
}

const ending = ({ outcome, standing, exception }) => [outcome, standing, exception?.type].filter(Boolean).join(" ");

/** Outputs and durations are left out, since they differ between any two runs. */
function factsOf({ runs = [], packageComparison: comparison, switches = [], ...result }) {
  const { status, verdict, reason, program, repairs, regression, fixedIn, changes, frames, notes } = result;
  return {
    ...{ status, verdict, reason, program, repairs, regression, fixedIn, changes, frames, notes },
    cures: switches.filter(({ cures }) => cures).map(({ name }) => name),
    ...Object.fromEntries(runs.map((run) => [`run on ${run.runtime}`, ending(run)])),
    package: comparison && { id: comparison.id, regression: comparison.regression, fixedIn: comparison.fixedIn },
  };
}

/** Returns how many issues differ. */
export function compareRecordings(beforeFile, afterFile) {
  const [before, after] = [read(beforeFile), read(afterFile)];
  const numbers = [...new Set([...before.keys(), ...after.keys()])].sort((a, b) => a - b);
  const show = (value) => `${JSON.stringify(value)}`.slice(0, 200);
  let differing = 0;
  for (const number of numbers) {
    const [old, now] = [factsOf(before.get(number) ?? {}), factsOf(after.get(number) ?? {})];
    const keys = [...new Set([...Object.keys(old), ...Object.keys(now)])];
    const changed = keys.filter((key) => JSON.stringify(old[key]) !== JSON.stringify(now[key]));
    if (changed.length === 0) continue;
    differing++;
    console.log(`#${number}`);
    for (const key of changed) console.log(`  ${key}: ${show(old[key])} -> ${show(now[key])}`);
  }
  console.log(`${differing} of ${numbers.length} issues differ`);
  return differing;
}
