// From a report to the one workload that is worth running.

import type { Document } from "../../report/document.js";
import { isProposal } from "../../report/kind.js";
import { sharpLabCode } from "../../report/links.js";
import type { Report } from "../../report/report.js";
import type { Target } from "../model.js";
import type { Engine } from "../run/engine.js";
import { type Choice, choose } from "./choose.js";
import type { LibraryHints } from "./library-hints.js";
import { chooseOther, otherCodeOf } from "./other-languages.js";
import { chooseProjectToRun, hasProject } from "./project.js";
import { readGivenCode } from "./read/blocks.js";
import type { Candidate } from "./read/candidates.js";
import { inlineCandidates } from "./read/inline.js";
import { type NoCode, whyNoCode } from "./read/no-code.js";
import type { OfferedCode } from "./reading.js";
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
  const { github } = engine.context.settings;
  const isProject = report.code === undefined && hasProject(report);
  const offered = report.code === undefined && !isProposal(document) ? otherCodeOf(document) : undefined;
  // An untagged block of F# may pass for C#.
  const isOther = ({ inline, root }: Candidate): boolean =>
    inline === true || blocks.some((code) => code === root && offered?.blocks.includes(code.block));
  const other = candidates.every(isOther) ? offered : undefined;
  if (candidates.length === 0 && report.code !== undefined) return { none: "The code is empty." };
  if (candidates.length === 0 && !isProject && !other) return whyNoCode(document, blocks, github);
  const targets = await options.targets();
  if (targets.length === 0)
    return {
      none: "The library could be neither fetched nor built. `repro` gives the cause.",
      unavailable: true,
    };
  const reading = { ...(await readBuild(report, document, targets, engine, options.library)), silent: options.silent };
  if (isProject || other) {
    const chosen =
      other && !isProject
        ? await chooseOther(other, reading, targets, engine)
        : await chooseProjectToRun(reading, targets, engine);
    return "none" in chosen ? chosen : { choice: chosen, reading };
  }
  const choice = await choose({ candidates, blocks }, reading, targets, engine);
  if (choice.candidate.inline && choice.report.draft.errors.length > 0) return whyNoCode(document, blocks, github);
  return { choice, reading };
}

export async function offeredCode(
  report: Report,
  document: Document,
  aboutLibrary: boolean | undefined,
  { toolchain: { compiler } }: Engine,
): Promise<OfferedCode> {
  const { candidates, blocks } = await readCode(compiler, document, report.code);
  if (candidates.length === 0 && report.code === undefined && !isProposal(document))
    for (const code of document.links
      .slice(0, 20)
      .flatMap((link) => sharpLabCode(link) ?? [])
      .slice(0, 3))
      candidates.push({ snippets: [await readGivenCode(compiler, code)] });
  // Beside a block, inline code only points at parts of it.
  if (candidates.length === 0 && report.code === undefined && !isProposal(document))
    candidates.push(...(await inlineCandidates(compiler, document, aboutLibrary)));
  return { candidates, blocks };
}
