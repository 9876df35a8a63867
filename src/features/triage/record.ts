// What is kept of a triage, for finding duplicates by their failure and for sweeps.
import * as z from "zod";
import { executed } from "../../engine/observation.js";
import { contentHash } from "../../platform/support/hash.js";
import { firstLine, unique } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { type ReproEvidence, reproEvidenceSchema, storyOf } from "../repro/index.js";
import { type TriageEvidence, triageEvidenceSchema } from "./evidence.js";

/** The major releases of .NET, or the versions of a library. */
const placesSchema = z.array(z.union([z.number(), z.string()]));
const failureSchema = z.object({ symptom: z.string(), bad: placesSchema, good: placesSchema });
export type FailureShape = z.infer<typeof failureSchema>;

const cellSchema = z.object({ version: z.string(), standing: z.string(), outcome: z.string() });
export type Cell = z.infer<typeof cellSchema>;

export const triageRecordSchema = z.object({
  ...triageEvidenceSchema.pick({ type: true, apply: true, duplicateOf: true, recommendation: true, priority: true })
    .shape,
  ...reproEvidenceSchema.pick({ regression: true, fixedIn: true }).shape,
  verdict: reproEvidenceSchema.shape.verdict.nullable(),
  cells: z.array(z.object({ runtime: z.string(), standing: z.string(), outcome: z.string() })),
  /** Where the report is about a library. The fields above go on meaning the releases of .NET. */
  library: z
    .object({
      id: z.string(),
      ...reproEvidenceSchema.pick({ regression: true, fixedIn: true }).shape,
      /** The branch that has the fix, where no release has. */
      fixedOn: z.string().optional(),
      failsOn: z.string().optional(),
      cells: z.array(cellSchema),
      branch: cellSchema.optional(),
    })
    .optional(),
  /** False where no version of a library could change the result. */
  mayUseLibrary: z.boolean().optional(),
  failure: failureSchema.nullable(),
  /** Of the text that was triaged. */
  textHash: z.string(),
  /** Set by a sweep: the runtimes that were installed, and the one that broke it since the sweep before. */
  sweptOn: z.array(z.string()).optional(),
  brokeIn: z.string().optional(),
  /** Set by a sweep: when it ran, and a hash of the library's newest versions and of its default branch. */
  sweptAt: z.number().optional(),
  sweptLibrary: z.string().optional(),
});
export type TriageRecord = z.infer<typeof triageRecordSchema>;

export interface TriageRecords {
  get(number: number): TriageRecord | undefined;
  set(number: number, finding: TriageRecord): unknown;
}

export function recordOf(
  { type, apply, duplicateOf, recommendation, priority, repro }: TriageEvidence,
  textHash: string,
): TriageRecord {
  return {
    ...{ type, apply, duplicateOf, recommendation, priority, textHash },
    verdict: repro?.verdict ?? null,
    regression: repro?.regression ?? null,
    fixedIn: repro?.fixedIn ?? null,
    cells:
      repro?.runs.some(executed) || repro?.verdict === "reproduced"
        ? repro.runs.map(({ runtime, standing, outcome }) => ({ runtime, standing, outcome }))
        : [],
    library: repro ? libraryOf(repro) : undefined,
    mayUseLibrary:
      repro !== null &&
      (storyOf(repro).library !== undefined || repro.status === "build-failed" || repro.status === "refused"),
    failure: failureOf(repro),
  };
}

function libraryOf(repro: ReproEvidence): TriageRecord["library"] {
  const { library: id, regression, fixedIn, fixedOn, failsOn, runs } = storyOf(repro);
  const { branch } = repro;
  if (id === undefined || (repro.status !== "ran" && repro.verdict !== "reproduced")) return undefined;
  const cells = runs.map(({ version, standing, outcome }) => ({ version, standing, outcome }));
  return {
    id,
    regression,
    fixedIn,
    fixedOn,
    failsOn,
    cells,
    branch: branch ? { version: branch.ref, standing: branch.standing, outcome: branch.outcome } : undefined,
  };
}

/** What a record says along its own axis: the library's versions and then its branch, or else the releases of .NET. */
export function alongAxis(record: TriageRecord): { cells: Cell[]; since?: string; fixed?: string } {
  const { library } = record;
  const { regression, fixedIn } = library ?? record;
  if (!library)
    return {
      cells: record.cells.map(({ runtime, ...cell }) => ({ version: runtime, ...cell })),
      since: regression?.firstBad,
      fixed: fixedIn ?? undefined,
    };
  const fixed = library.fixedOn ? `${library.fixedOn}, not released` : library.failsOn ? null : fixedIn;
  return {
    cells: [...library.cells, ...(library.branch ? [library.branch] : [])],
    since: regression?.firstBad,
    fixed: fixed ?? undefined,
  };
}

/** What two reports of one bug have in common. */
export function failureOf(repro: ReproEvidence | null): FailureShape | null {
  const { library, runs = [] } = repro ? storyOf(repro) : {};
  const run = runs.findLast(({ standing }) => standing === "bad");
  const symptom = repro?.verdict === "reproduced" && run && symptomOf(run, repro);
  if (!symptom) return null;
  const places = (wanted: string): FailureShape["bad"] =>
    unique(
      runs.filter(({ standing }) => standing === wanted).map(({ version }) => (library ? version : majorOf(version))),
    );
  return { symptom, bad: places("bad"), good: places("good") };
}

/** Two programs can share a failure inside the framework or the library. A wrong value needs the same program. */
function symptomOf(run: ReproEvidence["runs"][number], { frames, program }: ReproEvidence): string | undefined {
  if (frames.length > 0) {
    // Quoted names and numbers are the reporter's own data.
    const message = firstLine(run.exception?.message ?? run.detail ?? "").replace(/'[^']*'|\d+/g, "_");
    return [run.exception?.type ?? run.outcome, message, frames[0]].join(" | ");
  }
  // Of several printed lines, each report may object to another one.
  if (!program || run.outcome !== "ok" || !/^.+$/.test(run.output.trim())) return undefined;
  const statements = program
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line && !/^using [\w.]+;$|^\/\//.test(line));
  // The first part of a symptom is looked for in issues that were never run.
  const [longest = ""] = statements.toSorted((a, b) => b.length - a.length);
  return `${longest.slice(0, 200)} | ${contentHash(statements, run.output.trim())}`;
}

/** A release that one of the two could not run on says nothing either way. */
export function failAlike(a: FailureShape, b: FailureShape): boolean {
  const differs = (one: FailureShape, other: FailureShape): boolean =>
    one.bad.some((place) => other.good.includes(place) && !other.bad.includes(place));
  return a.symptom === b.symptom && a.bad.some((place) => b.bad.includes(place)) && !differs(a, b) && !differs(b, a);
}
