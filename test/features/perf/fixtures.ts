export const BASELINE = "1a".repeat(20);
export const COMPARE = "2b".repeat(20);

/** An issue as the autofiler writes it. `classes` has rows of `[method, arguments, ratio]` by class. */
export function autofilerIssue(classes, { os = "Windows 10.0.18362", architecture = "arm64" } = {}) {
  const link = (commit) => `[${commit}](https://example.invalid/commit/${commit})`;
  const sections = Object.entries(classes).map(([type, rows]) => {
    const escaped = type.replace("<", "&lt;").replace(">", "&gt;");
    const lines = rows.map(
      ([method, given, ratio]) =>
        `[${method} - Duration of single invocation](<https://example.invalid/${type}.${method}${encodeURIComponent(given)}.html>) | 10.00 ns | ${(10 * ratio).toFixed(2)} ns | ${ratio} | 0.01`,
    );
    return `### Regressions in ${escaped}

Benchmark | Baseline | Test | Test/Base | Test Quality
-- | -- | -- | -- | --
${lines.join("\n")}

\`\`\`cmd
py .\\performance\\scripts\\benchmarks_ci.py -f net8.0 --filter '${escaped}*'
\`\`\``;
  });
  const body = `### Run Information

Name | Value
-- | --
Architecture | ${architecture}
OS | ${os}
Baseline | ${link(BASELINE)}
Compare | ${link(COMPARE)}
Configs | CompilationMode:tiered, RunKind:micro

${sections.join("\n\n")}`;
  return { title: "[Perf] Regressions on 3/14/2024 1:00:00 AM", body };
}

/** A case's result, at 100 ns on the base. */
export function result(name, verdict, ratio, more = {}) {
  return {
    name,
    verdict,
    decidedBy: "time",
    ...{ ratio, low: ratio * 0.98, high: ratio * 1.02, allocatedRatio: 1 },
    base: { nanoseconds: 100, allocatedBytes: 0 },
    new: { nanoseconds: 100 * ratio, allocatedBytes: 0 },
    processes: 6,
    steady: true,
    ...more,
  };
}
