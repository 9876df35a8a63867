// What a repro says of the repository's own builds: the run on its branch, and what could not be built.
import { describeSubstitution } from "../../engine/build/msbuild/failure.js";
import { isSteadyStep } from "../../engine/search/conclusion.js";
import type { Point, Series } from "../../engine/search/series.js";
import type { PackageSource, SubjectPackage } from "../../engine/targets/package-versions.js";
import { headLabel } from "../../engine/targets/package-versions.js";
import { versionTags } from "../../platform/git/version-tags.js";
import { listed, quote } from "../../platform/support/text.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { ReproEvidence } from "./evidence.js";

export async function branchRun(
  subject: SubjectPackage,
  series: Series,
  failing?: Point,
): Promise<ReproEvidence["branch"]> {
  const { source } = subject;
  if (!source) return null;
  const { head, builds } = source;
  const facts = { ...head, ahead: await isAhead(subject, source, series.engine.toolchain) };
  const [point, run] = [series.at(headLabel(source)), series.runs().at(-1)];
  if (point && run) {
    const isDoubtful = run.standing === "good" && failing !== undefined && !(await showsFix(series, point, failing));
    return { ...run, ...facts, ...(isDoubtful && { standing: "unknown" }) };
  }
  const detail = builds.failures.get(headLabel(source));
  const idle = { runtime: "", output: "", durationMs: 0, diagnostics: [], packages: [], group: -1 };
  return detail === undefined ? null : { ...idle, ...facts, outcome: "cannot-run", standing: "unknown", detail };
}

/** A release may be made on a branch of its own, so the later commit counts as ahead too. */
async function isAhead(
  { id, versions }: SubjectPackage,
  { head, branch }: PackageSource,
  { feed, packages }: Toolchain,
): Promise<boolean> {
  const { repository, tags } = branch;
  const newest = versions.at(-1);
  if (newest === undefined) return true;
  const tag = versionTags(tags, id).find(({ version }) => compareVersions(version, newest) === 0);
  const stated = tag?.commit ?? (await feed.origin(id, newest, await packages.feedFolder())).commit;
  const timeOf = async (commit: string): Promise<number> =>
    Date.parse((await repository.log(commit, { limit: 1 }))[0]?.date ?? "");
  if (!/^[\da-f]{40,64}$/.test(stated))
    return (
      (await timeOf(head.commit)) > ((await feed.listed(id)).find(({ version }) => version === newest)?.published ?? 0)
    );
  // A clone that lacks the release's commit is older than the release.
  if (!(await repository.lookUp(stated)) || (await repository.isAncestor(head.commit, stated))) return false;
  return (await repository.isAncestor(stated, head.commit)) || (await timeOf(head.commit)) > (await timeOf(stated));
}

/** A build of the branch lacks the package's source generators, so a bug of theirs would only seem to be gone. */
async function showsFix(series: Series, point: Point, failing: Point): Promise<boolean> {
  const { request, graph } = await series.engine.compilation(series.workload, failing.target);
  return isSteadyStep(series, point, failing) && !request.generators.some((file) => graph.generators.includes(file));
}

export async function buildFacts(
  subject?: SubjectPackage,
): Promise<Pick<ReproEvidence, "pendingBuilds" | "buildProblems">> {
  const builds = subject?.source?.builds;
  if (!builds) return {};
  const substituted = await builds.substituted();
  const byCause = new Map<string, string[]>();
  for (const [label, cause] of builds.failures) byCause.set(cause, [...(byCause.get(cause) ?? []), quote(label)]);
  const buildProblems = [
    ...[...byCause].map(([cause, labels]) => `${listed(labels)} did not build. ${cause}`),
    ...(substituted.length > 0 ? [describeSubstitution(substituted)] : []),
  ];
  return { pendingBuilds: builds.deferred, buildProblems };
}
