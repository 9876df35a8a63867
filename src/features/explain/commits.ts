import { sameId } from "../../engine/build/packages.js";
import type { Point, Series } from "../../engine/search/series.js";
import { shown } from "../../engine/search/series.js";
import type { SubjectPackage } from "../../engine/targets/package-versions.js";
import { commitOfVersion } from "../../engine/targets/package-versions.js";
import { quote } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Report } from "../../report/report.js";
import { type BisectEvidence, bisectTool } from "../bisect/index.js";
import type { TaskContext } from "../tool.js";
import type { Edge } from "./edges.js";
import type { ExplainOptions } from "./options.js";
// From two versions of a library to their commits, and on to the commit between them that made the change.

export async function bisectEdges(
  report: Report,
  series: Series,
  edges: Edge[],
  subject: SubjectPackage,
  { maxMinutes }: ExplainOptions,
  context: TaskContext,
): Promise<{ bisects: BisectEvidence[]; notes: string[] }> {
  const bisects: BisectEvidence[] = [];
  const notes: string[] = [];
  for (const { change, older, newer } of edges.filter((edge) => edge.change !== "change")) {
    const [from, to] = await Promise.all(
      [older, newer].map(({ target }) =>
        commitOfVersion(subject, target.unreleased ? undefined : target.label, context),
      ),
    );
    if (!from || !to) {
      notes.push(
        `${quote(subject.id)} ${(from ? newer : older).target.label} has no tag, and its package names no commit of this repository, so it was not bisected.`,
      );
      continue;
    }
    const [good, bad] = change === "break" ? [from, to] : [to, from];
    const options = {
      good,
      bad,
      ...(maxMinutes && { maxMinutes }),
      run: true,
      project: subject.source?.packages[0]?.project?.path,
      runtime: `${majorOf(newer.target.runtime.version)}`,
    };
    const isSnippet = !series.workload.builder && !series.workload.helpers;
    const bisected = await bisectTool.run(
      isSnippet ? { ...report, code: withPackages(series, subject, newer) } : report,
      options,
      context,
    );
    const source = `between ${quote(older.target.label)} and ${quote(newer.target.label)}`;
    bisects.push({ ...bisected, ends: bisected.ends && { ...bisected.ends, source } });
  }
  return { bisects, notes };
}

/** The program as it was repaired, with the packages that it ran with beside the repository's own. */
function withPackages({ workload }: Series, { source }: SubjectPackage, point: Point): string {
  const isOwn = (id: string): boolean =>
    source?.branch.projects.some(({ packageId }) => sameId(packageId ?? "", id)) ?? false;
  const others = shown(point).observation.packages.filter(({ id }) => !isOwn(id));
  return [...others.map(({ id, version }) => `#:package ${id}@${version}`), workload.source].join("\n");
}
