// Where the CPU time of a toolchain's work goes.
import { contentHash } from "../../dist/platform/support/hash.js";
import { hostsUnder, read } from "./processes.js";
import { machineSeconds } from "./timing.js";

function cpuSecondsOf(pid) {
  const stat = read(pid, "stat");
  const [user = 0, system = 0] = stat.slice(stat.lastIndexOf(")")).split(" ").slice(12, 14).map(Number);
  return (user + system) / 100;
}

export function profileCpu({ pool }) {
  const parts = new Map();
  const seen = new Set();
  // The first runs are the least that the same answers can cost.
  function partOf(spec, { breach }) {
    if (!spec.program) return "Tools in the sandbox, such as other languages' compilers";
    const key = contentHash(spec.files[spec.program], spec.mounts);
    const which = seen.has(key) ? "Further runs" : "Each program's first run on each runtime";
    seen.add(key);
    return `${which}, ${breach === "timeout" ? "to the time limit" : "ending in time"}`;
  }
  const run = pool.run.bind(pool);
  pool.run = async (spec, signal) => {
    const result = await run(spec, signal);
    const part = partOf(spec, result);
    const { runs = 0, seconds = 0 } = parts.get(part) ?? {};
    parts.set(part, { runs: runs + 1, seconds: seconds + result.cpuMs / 1000 });
    return result;
  };

  const hosts = new Map();
  const timer = setInterval(() => {
    for (const pid of hostsUnder(process.pid)) hosts.set(pid, Math.max(hosts.get(pid) ?? 0, cpuSecondsOf(pid)));
  }, 500);
  const before = machineSeconds();

  return {
    print() {
      clearInterval(timer);
      const total = machineSeconds() - before;
      const sum = (numbers) => numbers.reduce((all, one) => all + one, 0);
      const rows = [
        ...[...parts].sort().map(([part, { runs, seconds }]) => [`${part} (${runs} runs)`, seconds]),
        ["The compiler and the NuGet client", sum([...hosts.values()])],
        ["Node", cpuSecondsOf(process.pid)],
      ];
      rows.push(["The rest, such as making and ending sandboxes", total - sum(rows.map(([, seconds]) => seconds))]);
      console.log(`\nCPU time of the machine: ${Math.round(total)} s`);
      for (const [part, seconds] of rows) console.log(`${seconds.toFixed(0).padStart(6)}  ${part}`);
    },
  };
}
