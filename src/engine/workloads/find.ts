// From a report to the one program that is worth running.

import type { ReproContext } from "../../features/repro/options.js";
import { unixLines } from "../../report/decode.js";
import { readDocument } from "../../report/document.js";
import { isProposal } from "../../report/kind.js";
import { readProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import { readVersions } from "../../report/versions.js";
import type { Engine } from "../run/engine.js";
import { type Lineup, lineUp } from "../targets/releases.js";
import { type Choice, choose, type Reading } from "./choose.js";
import { readCodeBlocks, readGivenCode } from "./read/blocks.js";
import { candidatesOf } from "./read/candidates.js";
import { inlineCandidates } from "./read/inline.js";
import { whyNoCode } from "./read/no-code.js";
import { requestedPackages } from "./requested-packages.js";

export interface FoundWorkload {
  choice: Choice;
  reading: Reading;
  lineup: Lineup;
}

/** `none` says why the report has no program. */
export async function findWorkload(
  report: Report,
  { runtimes, silent }: { runtimes?: string[]; silent?: boolean },
  engine: Engine,
  context: ReproContext,
): Promise<FoundWorkload | { none: string }> {
  const { toolchain, allowedPackages } = context;
  const document = readDocument(report);
  const versions = readVersions(document);
  // A wrong runtime is the caller's mistake whether or not there is code.
  const named = runtimes && (await lineUp(runtimes, versions, context));

  const blocks = await readCodeBlocks(toolchain.compiler, document);
  const given = report.code === undefined ? undefined : await readGivenCode(toolchain.compiler, unixLines(report.code));
  if (given?.outline.items.length === 0) return { none: "The code is empty." };
  const candidates = given ? [{ snippets: [given] }] : candidatesOf(blocks);
  // Beside a block, inline code only points at parts of it.
  if (candidates.length === 0 && !isProposal(document))
    candidates.push(...(await inlineCandidates(toolchain.compiler, document)));
  if (candidates.length === 0) return { none: whyNoCode(document, blocks) };

  const project = readProject(document, report.code);
  const packages = await requestedPackages(toolchain, project, allowedPackages);
  const reading = {
    document,
    candidates,
    sourceBlocks: new Set(blocks.map(({ block }) => block)),
    project,
    packages,
    versions,
    silent,
  };
  const lineup = named ?? (await lineUp(undefined, versions, context));
  const choice = await choose(reading, lineup, engine, allowedPackages);
  if (choice.candidate.inline && choice.report.draft.errors.length > 0) return { none: whyNoCode(document, blocks) };
  return { choice, reading, lineup };
}
