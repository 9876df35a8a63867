import type { LibraryHints } from "./library-hints.js";
import type { OfferedCode } from "./reading.js";

// From a report to the one workload that is worth running.

import type { Document } from "../../report/document.js";
import { isProposal } from "../../report/kind.js";
import type { Report } from "../../report/report.js";
import type { Target } from "../model.js";
import type { Engine } from "../run/engine.js";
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
  library?: LibraryHints;
  silent?: boolean;
}

export async function findWorkload(
  report: Report,
  document: Document,
  options: FindOptions,
  engine: Engine,
): Promise<FoundWorkload | NoCode> {
  const { candidates, blocks } = await offeredCode(report, document, options.aboutLibrary, engine);
  if (candidates.length === 0 && report.code !== undefined) return { none: "The code is empty." };
  if (candidates.length === 0) return whyNoCode(document, blocks);
  const targets = await options.targets();
  if (targets.length === 0) return { none: "The library could not be had.", unavailable: true };
  const reading = { ...(await readBuild(report, document, targets, engine, options.library)), silent: options.silent };
  const choice = await choose({ candidates, blocks }, reading, targets, engine);
  if (choice.candidate.inline && choice.report.draft.errors.length > 0) return whyNoCode(document, blocks);
  return { choice, reading };
}

export async function offeredCode(
  report: Report,
  document: Document,
  aboutLibrary: boolean | undefined,
  { toolchain: { compiler } }: Engine,
): Promise<OfferedCode> {
  const { candidates, blocks } = await readCode(compiler, document, report.code);
  // Beside a block, inline code only points at parts of it.
  if (candidates.length === 0 && report.code === undefined && !isProposal(document))
    candidates.push(...(await inlineCandidates(compiler, document, aboutLibrary)));
  return { candidates, blocks };
}
