export function csharp(code: string) {
  return `\`\`\`csharp\n${code}\n\`\`\``;
}

export function output(text: string) {
  return `\`\`\`\n${text}\n\`\`\``;
}

/** An issue body as dotnet/runtime's bug form writes it. */
export function bugForm({
  description,
  code,
  steps = code && csharp(code),
  expected,
  actual,
  regression,
  workaround,
  configuration,
}) {
  const sections = {
    Description: description,
    "Reproduction Steps": steps,
    "Expected behavior": expected,
    "Actual behavior": actual,
    "Regression?": regression,
    "Known Workarounds": workaround,
    Configuration: configuration,
  };
  return Object.entries(sections)
    .map(([heading, text]) => `### ${heading}\n\n${text ?? "_No response_"}`)
    .join("\n\n");
}

/** Vectorised summing in .NET 8 overflows where the running total does not. */
export const SUM_OVERFLOW = {
  code: "var amounts = Enumerable.Range(0, 128).Select(i => i % 2 == 0 ? 900_000_000 : -900_000_000).ToArray();\nConsole.WriteLine(amounts.Sum());",
  expected: "It prints `0`.",
  actual: output("System.OverflowException: Arithmetic operation resulted in an overflow."),
};
