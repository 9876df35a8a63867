// A request to EgorBot, which builds commits of dotnet/runtime and runs a benchmark on the platform that it is told.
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

/** Undefined where it has no such machine, or there is nothing for it to run. */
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
  // With no code it takes the lab's own benchmarks. A stranger's filter must not add words to the command.
  const filters = reported?.filters.filter((filter) => /^\w[\w.*<>]*$/.test(filter)).slice(0, 5) ?? [];
  if (filters.length > 0) return `${line} --filter ${filters.map((filter) => `"${filter}"`).join(" ")}`;
  if (!benchmark || benchmark.origin === "suite") return undefined;
  // Code that was wrapped needs our own helper and entry point, so it cannot be handed on.
  const usable = benchmark.origin === "class" && !benchmark.workload.source.includes("```");
  const code = usable ? benchmark.workload.source.trim() : "// Put the report's code here, as a BenchmarkDotNet class.";
  return `${line}\n\n\`\`\`cs\n${code}\n\`\`\``;
}
