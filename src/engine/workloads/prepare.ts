// A report's workload on the release of .NET that it names and, where it is about a library, on its version of that.
import { unique } from "../../platform/support/text.js";
import { reportedDiagnostics } from "../../report/claims/expectation.js";
import { readDocument } from "../../report/document.js";
import { readProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import { projectText } from "../../report/report.js";
import { readVersions } from "../../report/versions.js";
import { supplies } from "../build/built-library.js";
import { defaultBranchOf } from "../build/default-branch.js";
import { ownPackages } from "../build/own-packages.js";
import { sameId, unlessUnavailable } from "../build/packages.js";
import type { Target, Workload } from "../model.js";
import { available, onRuntime } from "../model.js";
import type { Engine } from "../run/engine.js";
import type { SubjectPackage } from "../targets/package-versions.js";
import { isTag, onHead, onVersion, versionsToRepairOn } from "../targets/package-versions.js";
import type { Lineup } from "../targets/releases.js";
import { lineUp } from "../targets/releases.js";
import type { SubjectRequest } from "../targets/subject.js";
import { namedSubject, ownSubject } from "../targets/subject.js";
import { packagesUsedBy } from "./choose-packages.js";
import type { FoundWorkload } from "./find.js";
import { findWorkload, offeredCode } from "./find.js";
import { libraryHints } from "./library-hints.js";
import { hasProject, withLooseFiles } from "./project.js";
import type { NoCode } from "./read/no-code.js";

export interface PrepareOptions {
  runtimes?: string[];
  /** The library and its companions. Without them, the job's repository may supply the library. */
  package?: string[];
  ref?: string;
  silent?: boolean;
}

export interface PreparedReport extends FoundWorkload {
  lineup: Lineup;
  subject?: SubjectPackage;
}

export type NotFound = NoCode & { subject?: SubjectPackage };
type Result = PreparedReport | NotFound;

export async function prepareReport(given: Report, options: PrepareOptions, engine: Engine): Promise<Result> {
  const { context } = engine;
  const report = withLooseFiles(given);
  const document = readDocument(report);
  const request = { report, document, ref: options.ref };
  // A wrong runtime or package is the caller's mistake whether or not there is code.
  if (options.runtimes) await context.toolchain.catalogue.resolve(options.runtimes, context.progress);
  const attempt = (subject?: SubjectPackage): Promise<Result> => findWith(subject, request, options, engine);
  if (options.package) return attempt(await namedSubject(options.package, request, engine));

  if (hasProject(report)) {
    const branch = await defaultBranchOf(context);
    const { packages } = readProject(document, projectText(report));
    const used = branch ? ownPackages(branch).filter((own) => packages.some(({ id }) => sameId(id, own.id))) : [];
    return attempt(
      branch && used.length > 0 ? await ownSubject(used.slice(0, 1), [], branch, request, engine) : undefined,
    );
  }
  const { candidates } = context.project ? await offeredCode(report, document, true, engine) : { candidates: [] };
  const branch = candidates.length > 0 ? await defaultBranchOf(context) : undefined;
  const [main] = branch ? ownPackages(branch) : [];
  if (!branch || !main) return attempt();
  const outlines = candidates.flatMap(({ snippets }) => snippets.map(({ outline }) => outline));
  const used = await packagesUsedBy(outlines, request, branch, context);
  if (used.length > 0) {
    const found = await attempt(await ownSubject(used, [], branch, request, engine));
    if ("none" in found) return found;
    return (await buildsWithout(found, engine)) ? attempt() : withoutUnused(found, engine);
  }
  // The code may use what an old version had, and the default branch no longer has.
  const plain = await attempt();
  if (errorsIn(plain) === 0) return plain;
  const found = await attempt(await ownSubject([main], [], branch, request, engine));
  return errorsIn(found) < errorsIn(plain) ? found : plain;
}

function errorsIn(found: Result): number {
  return "none" in found ? Infinity : found.choice.report.draft.errors.length;
}

async function findWith(
  subject: SubjectPackage | undefined,
  { report, document }: SubjectRequest,
  { runtimes, silent }: PrepareOptions,
  engine: Engine,
): Promise<Result> {
  const { context } = engine;
  let linedUp: Promise<Lineup> | undefined;
  const lineup = (): Promise<Lineup> =>
    (linedUp ??= lineUp(runtimes, readVersions(document, subject !== undefined), context));
  const library = subject && libraryHints(subject, report, context);
  const find = (targets: () => Promise<Target[]>): Promise<FoundWorkload | NoCode> =>
    findWorkload(report, document, { targets, silent, library, aboutLibrary: subject !== undefined }, engine);
  let found = await find(async () => releaseTargets(subject, await lineup()));
  // The code may use what is not released yet.
  if (subject?.source && ("none" in found || found.choice.report.draft.errors.length > 0)) {
    const onBranch = await find(async () => available([await onHead(subject, (await lineup()).newest)]));
    const isBetter =
      "none" in found ||
      ("choice" in onBranch && onBranch.choice.report.draft.errors.length === 0 && !isAboutBuild(found));
    if (isBetter && "choice" in onBranch) found = onBranch;
  }
  return "none" in found ? { ...found, subject } : { ...found, subject, lineup: await lineup() };
}

function isAboutBuild({ choice: { report } }: FoundWorkload): boolean {
  return report.draft.errors.some(({ id }) => reportedDiagnostics(report.claim).includes(id));
}

async function releaseTargets(subject: SubjectPackage | undefined, { focus, newest }: Lineup): Promise<Target[]> {
  if (!subject) return unique([focus, newest]).map((runtime) => onRuntime(runtime));
  // One build of a tag is to serve the whole search, which runs on the newest release where it can.
  const first =
    focus === newest || isTag(subject, subject.focus) ? [] : [await onVersion(subject, subject.focus, focus)];
  return available([
    ...first,
    ...(await Promise.all(versionsToRepairOn(subject).map((version) => onVersion(subject, version, newest)))),
  ]);
}

/** A name in common with the library does not yet make code use it. */
async function buildsWithout({ choice, subject }: PreparedReport, engine: Engine): Promise<boolean> {
  const { workload, errors } = choice.report.draft;
  const packages = workload.packages.filter(({ id, companion }) => !companion && !supplies(choice.target, id));
  const configured = subject?.source?.branch.config.usings ?? [];
  const source = configured.reduce((text, name) => text.replace(`using ${name};\n`, ""), workload.source);
  return (
    errors.length === 0 && (await builds({ ...workload, source, packages }, onRuntime(choice.target.runtime), engine))
  );
}

/** Drops each of the repository's companions that the code builds without. */
async function withoutUnused(found: PreparedReport, engine: Engine): Promise<PreparedReport> {
  let { subject, choice } = found;
  const { workload } = choice.report.draft;
  for (const one of subject?.source?.packages.slice(1) ?? []) {
    const { library } = choice.target;
    if (!subject?.source || library?.kind !== "package" || workload.packages.some(({ id }) => sameId(id, one.id)))
      continue;
    const companions = subject.companions.filter((id) => id !== one.id);
    const target = { ...choice.target, library: { ...library, companions } };
    if (!(await builds(workload, target, engine))) continue;
    subject = {
      ...subject,
      companions,
      source: { ...subject.source, packages: subject.source.packages.filter((other) => other !== one) },
    };
    choice = { ...choice, target, probe: undefined };
  }
  return { ...found, subject, choice };
}

async function builds(workload: Workload, target: Target, engine: Engine): Promise<boolean> {
  return (await unlessUnavailable(engine.build(workload, target)))?.assembly !== undefined;
}
