// From a report to the one workload that is worth running.

import { unique } from "../../platform/support/text.js";
import { type Document, readDocument } from "../../report/document.js";
import { isProposal } from "../../report/kind.js";
import { readProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import { readVersions } from "../../report/versions.js";
import { onRuntime, type Target } from "../model.js";
import type { Engine } from "../run/engine.js";
import { onVersion, readSubjectPackage, type SubjectPackage, versionsToRepairOn } from "../targets/package-versions.js";
import { type Lineup, lineUp } from "../targets/releases.js";
import { type Choice, choose } from "./choose.js";
import { inlineCandidates } from "./read/inline.js";
import { type NoCode, whyNoCode } from "./read/no-code.js";
import { type Reading, readBuild, readCode } from "./reading.js";

export interface FoundWorkload {
  choice: Choice;
  reading: Reading;
}

export interface FindOptions {
  /** The targets to repair the code on, likeliest first. They are asked for only once there is code. */
  targets(): Promise<Target[]>;
  /** The report is about a library, whose users write calls into sentences. */
  aboutLibrary?: boolean;
  silent?: boolean;
}

export async function findWorkload(
  report: Report,
  document: Document,
  options: FindOptions,
  engine: Engine,
): Promise<FoundWorkload | NoCode> {
  const { compiler } = engine.toolchain;
  const { candidates, blocks } = await readCode(compiler, document, report.code);
  if (candidates.length === 0 && report.code !== undefined) return { none: "The code is empty." };
  // Beside a block, inline code only points at parts of it.
  if (candidates.length === 0 && !isProposal(document))
    candidates.push(...(await inlineCandidates(compiler, document, options.aboutLibrary)));
  if (candidates.length === 0) return whyNoCode(document, blocks);
  const targets = await options.targets();
  const reading = { ...(await readBuild(report, document, targets, engine)), silent: options.silent };
  const choice = await choose({ candidates, blocks }, reading, targets, engine);
  if (choice.candidate.inline && choice.report.draft.errors.length > 0) return whyNoCode(document, blocks);
  return { choice, reading };
}

export interface FoundOnReleases extends FoundWorkload {
  lineup: Lineup;
  subject?: SubjectPackage;
}

/** Starts from the .NET release that the report names and, with `package`, from its version of that library. */
export async function findOnReleases(
  report: Report,
  { runtimes, package: ids, silent }: { runtimes?: string[]; package?: string[]; silent?: boolean },
  engine: Engine,
): Promise<FoundOnReleases | NoCode> {
  const { context } = engine;
  const document = readDocument(report);
  const versions = readVersions(document, ids !== undefined);
  // A wrong runtime or package is the caller's mistake whether or not there is code.
  let lineup = runtimes && (await lineUp(runtimes, versions, context));
  const subject =
    ids &&
    (await readSubjectPackage(ids, document, readProject(document, report.code).packages, report.createdAt, context));
  async function targets(): Promise<Target[]> {
    lineup ??= await lineUp(undefined, versions, context);
    const { focus, newest } = lineup;
    if (!subject) return unique([focus, newest]).map((runtime) => onRuntime(runtime));
    const later = versionsToRepairOn(subject).slice(focus === newest ? 1 : 0);
    return [onVersion(subject, subject.focus, focus), ...later.map((version) => onVersion(subject, version, newest))];
  }
  const found = await findWorkload(report, document, { targets, silent, aboutLibrary: subject !== undefined }, engine);
  return "none" in found
    ? found
    : { ...found, subject, lineup: lineup ?? (await lineUp(undefined, versions, context)) };
}
