// Where a report is about a package's version, runs the program against other versions of it.

import { type PackageChoice, shipsWithRuntime } from "../../../engine/build/packages.js";
import { edgesOf } from "../../../engine/judge/history.js";
import { behaveAlike } from "../../../engine/judge/noise.js";
import type { Judged } from "../../../engine/judge/verdict.js";
import type { Series } from "../../../engine/search/series.js";
import type { Runtime } from "../../../platform/runtimes/catalogue.js";
import type { Progress } from "../../../platform/support/progress.js";
import { unique } from "../../../platform/support/text.js";
import { compareVersions, isPreview, majorOf } from "../../../platform/support/versions.js";
import { type Document, proseOf } from "../../../report/document.js";
import { sentencesOf } from "../../../report/sentences.js";
import type { ReproEvidence } from "../evidence.js";

const MAJORS_COMPARED = 5;
const MAX_NARROWING = 6;
const VERSION = /(?<![\w.])v?(\d+\.\d+\.\d+)(?!\.?\w)/g;

interface Subject {
  id: string;
  named: string[];
}

/** The package whose version the report talks about. */
export function subjectPackage(document: Document, packages: PackageChoice[]): Subject | undefined {
  const sentences = sentencesOf(`${document.title}\n${proseOf(document)}`);
  const history = sentencesOf(proseOf(document, "regression"));
  const versionsIn = (texts: string[]): string[] =>
    texts.flatMap((text) => [...text.matchAll(VERSION)].map((match) => match[1] ?? ""));
  const own = packages.filter(({ id }) => !/^(xunit|nunit|mstest)/i.test(id));
  for (const { id, version } of own) {
    const about = sentences.filter(
      (text) =>
        text.toLowerCase().includes(id.toLowerCase()) || (own.length === 1 && /\b(package|nuget)\b/i.test(text)),
    );
    const named = unique([...versionsIn(about), ...(about.length > 0 || own.length === 1 ? versionsIn(history) : [])]);
    if (named.length > 0) return { id, named: version ? [...named, version] : named };
  }
  // A pinned library of the framework is the same code on most runtimes, so only its own versions can show a change.
  const pinned = own.filter(({ id, version }) => version && shipsWithRuntime(id));
  const mentioned = pinned.find(({ id }) => sentences.some((text) => text.includes(id))) ?? pinned[0];
  return mentioned && { id: mentioned.id, named: [mentioned.version ?? ""] };
}

export async function comparePackageVersions(
  series: Series,
  subject: Subject,
  runtime: Runtime,
  progress: Progress,
): Promise<{ comparison: NonNullable<ReproEvidence["packageComparison"]>; judged: (Judged & { version: string })[] }> {
  const { program, engine } = series;
  const offered = (await engine.toolchain.feed.versions(subject.id)).filter((version) => !isPreview(version));
  const pinned = program.packages.find(({ id }) => id === subject.id)?.version;
  const tried: (Judged & { version: string })[] = [];
  async function run(version: string): Promise<void> {
    progress(`Trying ${subject.id} ${version}`);
    // Packages that were released together move together.
    const moves = (other: PackageChoice): boolean =>
      other.id === subject.id ||
      (other.version === pinned && shipsWithRuntime(other.id) && shipsWithRuntime(subject.id));
    const packages = program.packages.map((other) => (moves(other) ? { id: other.id, version, pinned: true } : other));
    tried.push({ ...series.judge(await engine.run({ ...program, packages }, runtime)), version });
    tried.sort((a, b) => compareVersions(a.version, b.version));
  }

  const newestOfMajors = [...new Map(offered.map((version) => [majorOf(version), version])).values()];
  const first = unique([
    ...subject.named.filter((version) => offered.includes(version)),
    ...newestOfMajors.slice(-MAJORS_COMPARED),
  ]);
  await Promise.all(first.slice(0, 2 * MAJORS_COMPARED).map(run));
  const history = () => edgesOf(tried.map(({ version, finding }) => ({ version, standing: finding.standing })));
  for (let step = 0; step < MAX_NARROWING; step++) {
    const { regression, fixedIn } = history();
    const lastBad = tried.findLast(({ finding }) => finding.standing === "bad")?.version;
    const ranges = [
      [regression?.lastGood, regression?.firstBad],
      [lastBad, fixedIn],
    ];
    const inside = ranges
      .map(([from, to]) => (from && to ? offered.slice(offered.indexOf(from) + 1, offered.indexOf(to)) : []))
      .map((versions) => versions.filter((version) => !tried.some((other) => other.version === version)))
      .find((versions) => versions.length > 0);
    if (!inside) break;
    await run(inside[Math.floor(inside.length / 2)] ?? "");
  }

  let group = 0;
  const runs = tried.map(({ attempt, finding, version }, index) => {
    const before = tried[index - 1];
    if (before && !behaveAlike([before.attempt], [attempt], program)) group++;
    return { ...attempt, standing: finding.standing, group, version };
  });
  return { comparison: { id: subject.id, runs, ...history() }, judged: tried };
}
