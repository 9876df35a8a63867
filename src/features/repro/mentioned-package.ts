// In a report about .NET, a package whose version it speaks of. Nobody named it, so it only adds to the verdict.

import { lowest, shipsWithRuntime } from "../../engine/build/packages.js";
import type { Verdict } from "../../engine/judge/verdict.js";
import type { PackageChoice } from "../../engine/model.js";
import { concludeSeries, NO_EDGES } from "../../engine/search/conclusion.js";
import { ran, shown } from "../../engine/search/series.js";
import { feedReleases, subjectPackage } from "../../engine/targets/package-versions.js";
import { unique } from "../../platform/support/text.js";
import { type Document, proseOf } from "../../report/document.js";
import { sentencesOf } from "../../report/sentences.js";
import { compareVersionsOf, comparisonOf } from "./library.js";
import type { Plan, Surveyed } from "./plan.js";

const VERSION = /(?<![\w.])v?(\d+\.\d+\.\d+)(?!\.?\w)/g;

/** The package whose version the report talks about. */
function mentionedPackage(document: Document, packages: PackageChoice[]): { id: string; named: string[] } | undefined {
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
    if (named.length > 0) return { id, named: version ? [...named, lowest(version)] : named };
  }
  // A pinned library of the framework is the same code on most runtimes, so only its own versions can show a change.
  const pinned = own.filter(({ id, version }) => version && shipsWithRuntime(id));
  const mentioned = pinned.find(({ id }) => sentences.some((text) => text.includes(id))) ?? pinned[0];
  return mentioned && { id: mentioned.id, named: [lowest(mentioned.version ?? "")] };
}

export async function compareMentionedPackage(
  { releases, conclusion }: Surveyed,
  plan: Plan,
): Promise<Partial<Surveyed>> {
  const { packages } = releases.workload;
  const mentioned = mentionedPackage(plan.reading.document, packages);
  const point = conclusion.failing ?? releases.at(plan.lineup.focus.version);
  const hasResult = releases.points.some(ran) || conclusion.verdict === "reproduced";
  if (!mentioned || !point || !hasResult || shown(point).observation.durationMs > 3000) return {};
  const { id, named } = mentioned;
  const pinned = packages.find((choice) => choice.id === id)?.version;
  const siblings = packages.filter(
    (other) => other.id !== id && other.version === pinned && shipsWithRuntime(other.id) && shipsWithRuntime(id),
  );
  const companions = siblings.map((other) => other.id);
  const subject = subjectPackage(
    id,
    companions,
    { failing: named, working: [] },
    await feedReleases(id, plan.engine.toolchain.feed),
  );
  const series = await compareVersionsOf(subject, point.target.runtime, subject.focus, plan);
  const own = concludeSeries(series, subject.focus);
  const shows = series
    .judged()
    .some(({ judgement, version }) => judgement.standing === "bad" && judgement.sure && named.includes(version));
  const untried = named.find((version) => !series.at(version));
  let verdict: Verdict = conclusion;
  if (conclusion.verdict !== "reproduced" && own.verdict === "reproduced" && shows) verdict = own;
  else if (conclusion.verdict === "not-reproduced" && untried)
    verdict = {
      verdict: "inconclusive",
      basis: [],
      reason: `${conclusion.reason} The report names ${id} ${untried}, which the feed does not have.`,
    };
  return {
    conclusion: { ...conclusion, verdict: verdict.verdict, reason: verdict.reason, basis: verdict.basis },
    packageComparison: comparisonOf(subject, series, verdict.verdict === "reproduced" ? own : NO_EDGES),
  };
}
