// Resident memory of a process and of what runs under it.
import { hostsUnder, read, treeOf } from "./processes.js";

function residentBytes(pids) {
  return pids.reduce((sum, pid) => sum + 1024 * Number(/^VmRSS:\s+(\d+)/m.exec(read(pid, "status"))?.[1] ?? 0), 0);
}

export function residentBytesUnder(pid) {
  return residentBytes(treeOf(pid));
}

/** Samples this process with our .NET hosts, and with the reports' programs too. */
export function watchMemory() {
  const peak = { service: 0, all: 0 };
  const timer = setInterval(() => {
    peak.service = Math.max(peak.service, residentBytes([process.pid, ...hostsUnder(process.pid)]));
    peak.all = Math.max(peak.all, residentBytesUnder(process.pid));
  }, 250);
  return {
    stop() {
      clearInterval(timer);
      return peak;
    },
  };
}
