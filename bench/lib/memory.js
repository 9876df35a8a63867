// Samples the resident memory of this process and of the .NET hosts under it. Sandboxed programs are not counted.
import { readFileSync } from "node:fs";

function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

function hostsUnder(pid) {
  const children = read(pid, `task/${pid}/children`).split(" ").filter(Boolean);
  return children.flatMap((child) =>
    /^[^\0]*dotnet\0[^\0]*Reprobot\.Host\.dll/.test(read(child, "cmdline")) ? [child] : hostsUnder(child),
  );
}

export function watchMemory() {
  let peak = 0;
  const timer = setInterval(() => {
    const sizes = [process.pid, ...hostsUnder(process.pid)].map((pid) =>
      Number(/^VmRSS:\s+(\d+)/m.exec(read(pid, "status"))?.[1] ?? 0),
    );
    peak = Math.max(peak, 1024 * sizes.reduce((sum, size) => sum + size));
  }, 250);
  return {
    stop() {
      clearInterval(timer);
      return peak;
    },
  };
}
