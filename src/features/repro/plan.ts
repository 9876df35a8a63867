import type { Edges } from "../../engine/judge/history.js";
import type { Engine } from "../../engine/run/engine.js";
import type { SeriesConclusion } from "../../engine/search/conclusion.js";
import type { Series } from "../../engine/search/series.js";
import type { PreparedReport } from "../../engine/workloads/prepare.js";
import type { PackageComparison, ReproEvidence } from "./evidence.js";
import type { ReproOptions } from "./options.js";

/** What the steps of a repro share: the program, what it runs against, and what was asked for. */
export interface Plan extends PreparedReport {
  options: ReproOptions;
  engine: Engine;
}

/** What the runs along the axes showed. */
export interface Surveyed {
  releases: Series;
  /** The series that the verdict is about: `releases`, or the versions of the library. */
  main: Series;
  conclusion: SeriesConclusion;
  /** Along the releases. */
  edges: Edges;
  packageComparison: PackageComparison | null;
  branch?: ReproEvidence["branch"];
  notes: string[];
}
