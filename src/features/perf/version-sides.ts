// A benchmark of a library: which of its versions are compared.
import { defaultBranchOf } from "../../engine/build/default-branch.js";
import type { Context } from "../../engine/context.js";
import type { Failure, Target } from "../../engine/model.js";
import type { Engine } from "../../engine/run/engine.js";
import { libraryRuntime } from "../../engine/targets/commits.js";
import type { SubjectPackage } from "../../engine/targets/package-versions.js";
import { onHead, onVersion } from "../../engine/targets/package-versions.js";
import { namedSubject, ownSubject } from "../../engine/targets/subject.js";
import { packagesUsedBy } from "../../engine/workloads/choose-packages.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import { compareVersions, isWithin, majorOf } from "../../platform/support/versions.js";
import { readDocument } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import { readVersions } from "../../report/versions.js";
import type { Refusal } from "./benchmark.js";
import type { PerfOptions } from "./options.js";
import type { BenchmarkSource } from "./read/sources.js";
import { runtimeSides } from "./sides.js";

/** The library to benchmark. Undefined if none is named and the code uses none of the repository's packages. */
export async function benchmarkedLibrary(
  sources: BenchmarkSource[],
  report: Report,
  options: PerfOptions,
  engine: Engine,
): Promise<SubjectPackage | undefined> {
  const request = { report, document: readDocument(report) };
  if (options.package) return namedSubject(options.package, request, engine);
  const branch = sources.length > 0 ? await defaultBranchOf(engine.context) : undefined;
  const outlines = sources.flatMap(({ snippets }) => snippets.map(({ outline }) => outline));
  const used = branch ? await packagesUsedBy(outlines, request, branch, engine.context) : [];
  if (branch && used.length > 0) return ownSubject(used, [], branch, request, engine);
  if (options.versions)
    throw new InputError("usage", "`--versions` needs a library that the code uses.", "Name it with `--package`.");
  return undefined;
}

export async function versionSides(
  subject: SubjectPackage,
  named: Runtime[],
  report: Report,
  options: PerfOptions,
  context: Context,
): Promise<{ sides: Target[]; notes: string[] } | Refusal> {
  const { id, source, focus } = subject;
  const on = (version: string, runtime: Runtime): Promise<Target | Failure> =>
    version === source?.head.ref ? onHead(subject, runtime) : onVersion(subject, version, runtime);
  if (options.versions && named.length > 1)
    throw new InputError("bad-option", "Versions of a library are compared on one runtime.", "Give one in --runtimes.");
  const chosen = options.versions
    ? { versions: options.versions.map((name) => exactVersion(name, subject)), notes: [] }
    : chooseVersions(subject);
  const releases = unique(
    Object.values(readVersions(readDocument(report), true))
      .flat()
      .map(majorOf),
  );
  // A report that names two releases of .NET and no two versions is about those releases.
  const isAboutRuntimes =
    named.length > 1 || (!options.versions && named.length === 0 && releases.length > 1 && chosen.notes.length > 0);
  const { sides: runtimes, notes } = isAboutRuntimes
    ? await runtimeSides(named, report, context)
    : { sides: [], notes: chosen.notes };
  const runtime = named[0] ?? (await libraryRuntime(undefined, context));
  const fixed = focus || (source?.head.ref ?? "");
  const wanted = isAboutRuntimes
    ? runtimes.map((side) => ({ ...side, version: fixed }))
    : chosen.versions.map((version) => ({ label: `${id} ${version}`, runtime, version }));
  if (wanted.length < 2) return { status: "no-benchmark", reason: `A comparison takes two versions of ${quote(id)}.` };
  const sides: Target[] = [];
  for (const { label, runtime, version } of wanted) {
    const side = await on(version, runtime);
    if ("failure" in side)
      return {
        status: "build-failed",
        reason: `${quote(id)} ${version} could not be restored or built. ${side.failure}`,
      };
    sides.push({ ...side, label });
  }
  return {
    sides,
    notes: [
      ...notes,
      isAboutRuntimes ? `Each ran with ${quote(id)} ${fixed}.` : `Each ran on .NET ${runtime.version}.`,
    ],
  };
}

function exactVersion(name: string, { id, versions, source }: SubjectPackage): string {
  const found =
    name === source?.head.ref ? name : versions.findLast((version) => isWithin(name.replace(/^v/, ""), version));
  if (found) return found;
  throw new InputError(
    "bad-option",
    `${quote(id)} has no version ${quote(name)}.`,
    `Its newest are ${listed(versions.slice(-5))}.`,
  );
}

/** The two versions to compare, the base first, with a note if the report does not name both. */
function chooseVersions({ versions, named, focus, source }: SubjectPackage): { versions: string[]; notes: string[] } {
  const exact = (names: string[]): string[] =>
    names.flatMap((name) => versions.findLast((version) => isWithin(name, version)) ?? []).sort(compareVersions);
  const newer = exact([...named.failing, ...named.working]).at(-1) ?? focus;
  const before = (some: string[]): string[] => some.filter((version) => compareVersions(version, newer) < 0);
  const base = before(exact(named.working)).at(-1) ?? before(exact(named.failing))[0];
  if (base) return { versions: [base, newer], notes: [] };
  const notes = ["The report does not name two available versions, so these were chosen."];
  const later = versions.at(-1) === newer ? source?.head.ref : versions.at(-1);
  const older = before(versions).at(-1);
  const pair =
    older && (named.failing.length > 0 || named.working.length === 0 || !later) ? [older, newer] : [newer, later];
  return { versions: pair.flatMap((version) => version || []), notes };
}
