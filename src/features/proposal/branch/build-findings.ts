// The findings from a branch's builds: its errors, and the warnings that the base does not have.
import path from "node:path";
import type { ProjectBuild } from "../../../engine/build/msbuild/build.js";
import { type BuildDiagnostic, DOC_WARNINGS, describeDiagnostic } from "../../../engine/build/msbuild/diagnostics.js";
import { isLackOfMachine } from "../../../engine/build/msbuild/failure.js";
import { listed, quote, unique } from "../../../platform/support/text.js";
import { error, type Finding, note, warning } from "../finding.js";
import { capped, some } from "../wording.js";
import { type BranchBuilds, outputsOf } from "./builds.js";
import type { Changes } from "./changes.js";

// The errors of a library that does not build mostly have one cause.
const MAX_LIBRARY_ERRORS = 3;

export async function buildFindings(builds: BranchBuilds, changes: Changes): Promise<Finding[]> {
  const { head, base } = builds;
  const skipped = unique(
    head.outputs.flatMap((output) =>
      changes.subjects.some(({ project }) => project.path === output.project) ? output.skipped : [],
    ),
  );
  const baseFailure =
    base?.failure && `The base does not build here, so the branch cannot be compared with it. ${base.failure}`;
  return [
    ...(baseFailure ? [error("build", baseFailure)] : []),
    ...(await errors(builds, changes, base?.diagnostics ?? [])),
    ...(skipped.length > 0
      ? [note("targets", `The SDK here cannot build for ${some(skipped)}, so that was left out.`)]
      : []),
    // A build that stopped early has not given all its warnings.
    ...(baseFailure || head.breach ? [] : await newWarnings(builds, changes)),
  ];
}

async function errors(builds: BranchBuilds, changes: Changes, known: BuildDiagnostic[]): Promise<Finding[]> {
  const { head } = builds;
  const isTest = (project = ""): boolean => changes.subjects.some(({ tests }) => tests.includes(project));
  const all = head.diagnostics.filter(({ severity }) => severity === "error");
  const findings: Finding[] = [];
  if (head.failure && (head.breach || all.length === 0)) return [error("build", head.failure)];
  // Something missing on this machine is reported once, however many projects and frameworks it stops.
  const cause = head.refused.length > 0 || all.some(isLackOfMachine) ? head.failure : undefined;
  if (cause && cause !== builds.base?.failure)
    findings.push(
      error(
        head.failed.every(isTest) ? "tests" : "build",
        `${some(head.failed.map(nameOf))} could not be built. ${cause}`,
      ),
    );
  const said = new Set(known.map(keyOf));
  for (const diagnostic of all.filter((found) => !isLackOfMachine(found) && !said.has(keyOf(found)))) {
    const { project, frameworks, file } = diagnostic;
    const [name, text] = [quote(project ? nameOf(project) : "The branch"), describeDiagnostic(diagnostic)];
    if (isTest(project)) {
      const untouched = file?.endsWith(".cs") && !changes.files.has(file) && !changes.files.has(project ?? "");
      const before = untouched ? await builds.restOfBase() : undefined;
      if (outputsOf(before, project).length > 0 && !before?.failed.includes(project ?? "")) {
        findings.push(error("source-break", `A test that the branch did not touch no longer compiles. ${text}`));
      } else
        findings.push(
          error("tests", `${name} does not build${before?.failure ? ", nor does it on the base" : ""}. ${text}`),
        );
    } else if (changes.subjects.some((one) => one.project.path === project) && !head.failed.includes(project ?? "")) {
      findings.push(error("build", `The reference source of ${name} could not be generated. ${text}`));
    } else if (frameworks.length > 0 && outputsOf(head, project).some(({ assembly }) => assembly)) {
      findings.push(
        error("targets", `${name} does not build for ${listed(frameworks.map((one) => quote(one)))}. ${text}`),
      );
    } else findings.push(error("build", `${project ? name : "The branch"} does not build. ${text}`));
  }
  const stopsLibrary = ({ kind }: Finding): boolean => kind === "build";
  return [
    ...capped(findings.filter(stopsLibrary), "build errors", MAX_LIBRARY_ERRORS),
    ...capped(
      findings.filter((finding) => !stopsLibrary(finding)),
      "errors in tests or for single frameworks",
    ),
  ];
}

async function newWarnings(builds: BranchBuilds, changes: Changes): Promise<Finding[]> {
  // Missing docs are reported by name, for new members only.
  const found = builds.head.diagnostics.filter(({ severity, code }) => severity === "warning" && code !== "CS1591");
  const seen = (build?: ProjectBuild): BuildDiagnostic[] => build?.diagnostics ?? [];
  const inBase = new Set(builds.base?.outputs.map(({ project }) => project));
  const elsewhere = ({ project }: BuildDiagnostic): boolean => !inBase.has(project ?? "");
  let fresh = without(found, seen(builds.base), changes);
  if (fresh.some(elsewhere)) fresh = without(fresh, seen(await builds.restOfBase()).filter(elsewhere), changes);
  const findings = fresh.map((diagnostic) =>
    DOC_WARNINGS.includes(diagnostic.code)
      ? warning("docs", `A doc comment is wrong. ${describeDiagnostic(diagnostic)}`)
      : warning("build", `The branch adds a warning. ${describeDiagnostic(diagnostic)}`),
  );
  return capped(findings, "new warnings");
}

/**
 * Removes the known warnings. Lines move, so equal ones are counted, and those in unchanged files are removed first.
 */
function without(found: BuildDiagnostic[], known: BuildDiagnostic[], { files }: Changes): BuildDiagnostic[] {
  const left = new Map<string, number>();
  for (const key of known.map(keyOf)) left.set(key, (left.get(key) ?? 0) + 1);
  const touched = ({ file = "" }: BuildDiagnostic): number => Number(files.has(file));
  return found
    .toSorted((a, b) => touched(a) - touched(b))
    .filter((diagnostic) => {
      const count = left.get(keyOf(diagnostic)) ?? 0;
      left.set(keyOf(diagnostic), count - 1);
      return count <= 0;
    });
}

function keyOf({ severity, code, message }: BuildDiagnostic): string {
  return `${severity} ${code} ${message}`;
}

export function nameOf(project: string): string {
  return path.posix.basename(project, ".csproj");
}
