// One cause for a failed build, and its remedy.
import { posix } from "node:path";
import { firstLine, listed, quote, unique } from "../../../platform/support/text.js";
import type { BuildDiagnostic } from "./diagnostics.js";
import { describeDiagnostic } from "./diagnostics.js";
import type { RestoredResult } from "./restore.js";

const ADD_SOURCE =
  "Add a source that has it to this machine's NuGet configuration: the repository's own `NuGet.Config` is not read.";

export function describeRefusal(ids: string[]): string {
  return `The list of allowed packages lacks ${listed(ids.slice(0, 10).map((id) => quote(id)))}. A package is allowed once the default branch restores it from a public source, or by \`REPROBOT_ALLOWED_PACKAGES\`.`;
}

/** `substituted` are the package versions that the feed lacks, for which NuGet took later ones. */
export function whyFailed(result: RestoredResult, diagnostics: BuildDiagnostic[], substituted: string[]): string {
  const { breach, refused, missing, absent, stdout, stderr } = result;
  if (breach) return `The sandbox stopped the build (${breach}).`;
  if (refused.length > 0) return describeRefusal(refused);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const known = causeOfMachine(errors, stdout);
  if (known) return known;
  const said = errors[0]
    ? describeDiagnostic(errors[0])
    : `MSBuild failed: ${quote(firstLine(stderr || stdout) || "no reason", 300)}`;
  const needed = absent.find((file) => file.endsWith(".cs") || stdout.includes(posix.basename(file)));
  if (needed)
    return `The clone lacks the content of ${quote(needed)}. Use a clone that was made without \`--filter\`. ${said}`;
  if (missing.length > 0)
    return `The submodule ${quote(missing[0] ?? "")} could not be fetched. Only public repositories on the configured GitHub can be submodules. ${said}`;
  return substituted.length > 0
    ? `${describeSubstitution(substituted)} That may be the cause, and not the commit. ${said}`
    : said;
}

export function describeSubstitution(packages: string[]): string {
  return `The feed lacks ${listed(packages.slice(0, 4).map((name) => quote(name)))}, so the build took a later version or did without.`;
}

export function packagesNotFound(errors: BuildDiagnostic[]): { id: string; version: string }[] {
  return errors.flatMap(({ code, message }) => {
    const [, id, version = ""] = /package ([\w.-]*\w)(?: with version \((?:>?= )?([^)]*)\))?/.exec(message) ?? [];
    return id && /^NU110[1-3]$/.test(code) ? [{ id, version }] : [];
  });
}

/** What this machine lacks, which is no fault of the commit's. */
function causeOfMachine(errors: BuildDiagnostic[], output: string): string | undefined {
  const withCode = (codes: RegExp): BuildDiagnostic[] => errors.filter(({ code }) => codes.test(code));
  const packages = packagesNotFound(errors).map(({ id, version }) => quote(`${id} ${version}`));
  if (packages.length > 0) return `The feed lacks ${listed(unique(packages).slice(0, 4))}. ${ADD_SOURCE}`;
  const sdk = /(?:Could not resolve SDK|The SDK) ["']([\w./-]+)["']/.exec(output)?.[1];
  if (sdk) return `The feed lacks the MSBuild SDK ${quote(sdk)}. ${ADD_SOURCE}`;
  const [newer] = withCode(/^NETSDK1045$/);
  if (newer)
    return `The SDK here cannot target ${/targeting (\.NET [\d.]*\d)/.exec(newer.message)?.[1] ?? "its framework"}. Install a newer .NET SDK.`;
  const [workload] = withCode(/^NETSDK(1147|1139|1178)$/);
  return (
    workload &&
    `${quote(workload.project ?? "A project")} needs a workload for another platform. Give it a plain target framework too.`
  );
}

/** Whether `whyFailed` has said all that an error says. */
export function isLackOfMachine(error: BuildDiagnostic): boolean {
  return causeOfMachine([error], error.message) !== undefined;
}
