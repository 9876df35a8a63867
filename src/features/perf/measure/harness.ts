// BenchmarkDotNet and our runner.

import type { Helper } from "../../../engine/build/helpers.js";
import type { PackageChoice } from "../../../engine/model.js";

export const BENCHMARK_DOT_NET = { id: "BenchmarkDotNet", version: "0.15.8" };

// Pins each package without its dependencies. Those would replace the runtime's System.Text.Json,
// System.Collections.Immutable and Microsoft.Extensions, which may be what is measured.
function exactly(versions: Record<string, string>): PackageChoice[] {
  return Object.entries(versions).map(([id, version]) => ({ id, version: `[${version}]`, pinned: true, alone: true }));
}

const HARNESS = exactly({
  [BENCHMARK_DOT_NET.id]: BENCHMARK_DOT_NET.version,
  "BenchmarkDotNet.Annotations": BENCHMARK_DOT_NET.version,
  Perfolizer: "0.6.1",
  Pragmastat: "3.2.4",
});

export const RUNNER: Helper = {
  name: "Reprobot.Bench",
  files: ["BenchRunner.cs", "BenchStages.cs", "BenchClock.cs", "BenchProfile.cs", "BenchSampler.cs", "BenchIl.cs"],
  // BenchmarkDotNet needs Roslyn only when it runs. A benchmark that brings its own version keeps that.
  packages: [
    ...HARNESS,
    ...exactly({ "Microsoft.CodeAnalysis.Common": "4.14.0", "Microsoft.CodeAnalysis.CSharp": "4.14.0" }),
  ],
};

/** Replaces the report's BenchmarkDotNet with the version that our runner is built for. */
export function withHarness(packages: PackageChoice[]): PackageChoice[] {
  return [...packages.filter(({ id }) => !/^(BenchmarkDotNet|Perfolizer|Pragmastat)\b/i.test(id)), ...HARNESS];
}
