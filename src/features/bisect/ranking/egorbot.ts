// Writes a request to EgorBot, which builds commits of dotnet/runtime and benchmarks them on a chosen platform.
import type { Benchmark, Reported } from "../../perf/index.js";

export interface Request {
  /** How the report's platform differs from this one. */
  differences: string[];
  architecture: string;
  commits: string[];
  reported?: Reported;
  benchmark?: Benchmark;
}

const UNSERVED = /Mono|WebAssembly|Android|iOS|FreeBSD|AOT|x86|arm32|^arm$|another/;

/** The request's text, or undefined if EgorBot has no such machine or nothing to run. */
export function egorBotRequest({
  differences,
  architecture,
  commits,
  reported,
  benchmark,
}: Request): string | undefined {
  if (differences.some((name) => UNSERVED.test(name)) || !["x64", "arm64"].includes(architecture)) return undefined;
  const os = differences.includes("Windows") ? "windows" : differences.includes("macOS") ? "osx" : "linux";
  const target = `${os}_${architecture}`;
  if (target === `linux_${process.arch}`) return undefined;
  const line = `@EgorBot -${target} -commits ${commits.join(",")}`;
  // Without code, EgorBot runs dotnet/performance. Filters are checked, so a stranger cannot add to the command.
  const filters = reported?.filters.filter((filter) => /^\w[\w.*<>]*$/.test(filter)).slice(0, 5) ?? [];
  if (filters.length > 0) return `${line} --filter ${filters.map((filter) => `"${filter}"`).join(" ")}`;
  if (!benchmark || benchmark.origin === "suite") return undefined;
  // Code that we wrapped as a benchmark needs our helper and entry point, so EgorBot could not run it.
  const usable = benchmark.origin === "class" && !benchmark.workload.source.includes("```");
  const code = usable ? benchmark.workload.source.trim() : "// Put the report's code here, as a BenchmarkDotNet class.";
  return `${line}\n\n\`\`\`cs\n${code}\n\`\`\``;
}
