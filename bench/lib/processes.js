// The processes that run under one, from /proc.
import { readFileSync } from "node:fs";

/** A file about a process, or nothing once it has ended. */
export function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

export function treeOf(pid) {
  return [pid, ...read(pid, `task/${pid}/children`).split(" ").filter(Boolean).flatMap(treeOf)];
}

/** Our own .NET programs: the compiler and the NuGet client. */
export function hostsUnder(pid) {
  return treeOf(pid).filter((child) => /^[^\0]*dotnet\0[^\0]*Reprobot\.Host\.dll/.test(read(child, "cmdline")));
}
