import { readdirSync, readFileSync } from "node:fs";

/** The ids of the processes that have given themselves this name. */
export function processesNamed(marker) {
  return readdirSync("/proc").filter((pid) => {
    try {
      return (
        /^\d+$/.test(pid) &&
        ["comm", "cmdline"].some((file) => readFileSync(`/proc/${pid}/${file}`, "utf8").includes(marker))
      );
    } catch {
      return false;
    }
  });
}
