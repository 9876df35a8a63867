// How a built test project is started, by the platform that it was built for.
import type { Sdk } from "../../platform/host/sdk.js";
import { InputError } from "../../platform/support/errors.js";
import type { BuildOutput } from "../build/msbuild/outputs.js";
import { ROOT, SDK_MOUNT } from "../build/msbuild/workspace.js";

export const RESULTS = "results/tests.trx";
const RUNTIME_HOST = "/dotnet/dotnet";

/** `env` reaches the process that runs the tests, and no other. */
export function testCommand(
  output: BuildOutput,
  sdk: Sdk,
  env: Record<string, string>,
  { filter, methods = [] }: { filter?: string; methods?: string[] },
): string[] | undefined {
  const has = (pattern: RegExp): boolean => [...output.files.keys()].some((name) => pattern.test(name));
  const assembly = `${ROOT}/${output.folder}/${output.name}.dll`;
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const direct = ["env", ...variables, RUNTIME_HOST, "exec", assembly];
  const isName = !/[=~|&!()]/.test(filter ?? "");
  // VSTest would start this one's tests in yet another process.
  if (has(/^xunit\.v3\.runner\.inproc\.console\.dll$/)) {
    if (!isName) throw new InputError("bad-filter", "For xUnit v3 the filter must be a part of a test's name.");
    return [
      ...direct,
      "-trx",
      `/work/${RESULTS}`,
      ...(filter ? ["-method", `*${filter}*`] : methods.flatMap((method) => ["-method", `*.${method}`])),
    ];
  }
  const expression = filter
    ? isName
      ? `FullyQualifiedName~${filter}`
      : `(${filter})`
    : methods.map((method) => `FullyQualifiedName~.${method}`).join("|");
  if (has(/^testhost\.dll$/) && has(/TestAdapter\.dll$/i)) {
    return [
      ...[`${SDK_MOUNT}/dotnet`, "exec", `${SDK_MOUNT}/sdk/${sdk.version}/vstest.console.dll`, assembly, "--nologo"],
      ...[`--logger:trx;LogFileName=/work/${RESULTS}`, "--logger:console;verbosity=quiet"],
      ...(expression ? [`--TestCaseFilter:${expression}`] : []),
      ...variables.map((variable) => `-e:${variable}`),
      ...["--", `RunConfiguration.DotNetHostPath=${RUNTIME_HOST}`],
    ];
  }
  if (!has(/^Microsoft\.Testing\.Extensions\.TrxReport\.dll$/)) return undefined;
  const report = ["--report-trx", "--results-directory", "/work/results", "--report-trx-filename", "tests.trx"];
  return [...direct, ...report, ...(expression ? ["--filter", expression] : [])];
}
