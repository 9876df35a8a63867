// The methods that may have made a change, from what the repro runs on the versions on both sides of it.
import { see } from "../../engine/judge/seen.js";
import type { Series } from "../../engine/search/series.js";
import { shown } from "../../engine/search/series.js";
import { repositoryName } from "../../platform/git/project.js";
import { unique } from "../../platform/support/text.js";
import { stemsOf } from "../../report/claims/topic.js";
import { framesIn } from "../../report/claims/traces.js";
import { codeDiff } from "./code-diff.js";
import type { Edge } from "./edges.js";
import type { CandidateMethod } from "./evidence.js";
import { openExplainer } from "./explainer.js";
import type { Clues } from "./rank.js";
import { assemblyOfKey, nameOfKey, rankMethods } from "./rank.js";

const DECOMPILED = 20;
const SHOWN = 5;

export async function candidateMethods(
  series: Series,
  edge: Edge,
): Promise<{ methods: CandidateMethod[]; problem?: string }> {
  const explainer = await openExplainer(series, [edge.older.target, edge.newer.target]);
  const graph = await explainer.graph();
  if (!graph?.methods.length) return { methods: [], problem: "The methods that it runs could not be recorded." };
  const ranked = rankMethods(graph.methods, cluesOf(series, edge)).slice(0, DECOMPILED);
  const sources = await explainer.decompile(ranked.map(({ key }) => key));
  if (!sources) return { methods: [], problem: "The methods that differ could not be decompiled." };
  const methods = ranked.flatMap(({ key, why }, index): CandidateMethod[] => {
    const [before = null, after = null] = sources[index] ?? [];
    const diff = before === null || after === null ? "" : codeDiff(before, after);
    const assembly = assemblyOfKey(key);
    return diff === ""
      ? []
      : [{ name: nameOfKey(key), assembly, diff, why, source: sourceLink(assembly, graph.origins[assembly]) }];
  });
  // Overloads are one method to a reader.
  const merged = unique(methods.map(({ name }) => name)).flatMap((name) => {
    const [first, ...others] = methods.filter((method) => method.name === name);
    return first ? { ...first, diff: [first, ...others.slice(0, 2)].map(({ diff }) => diff).join("\n") } : [];
  });
  return { methods: merged.slice(0, SHOWN) };
}

function cluesOf({ report }: Series, { older, newer, change }: Edge): Clues {
  const runs = [older, newer].map((point) => see(shown(point).observation, report.draft));
  const bad = change === "fix" ? 0 : 1;
  // Where the bug is a missing exception, the good run has the stack.
  const failingSide =
    runs[bad]?.traces.length || shown(bad ? newer : older).observation.outcome === "crash" ? bad : bad ? 0 : 1;
  const failing = runs[failingSide];
  const [before = [], after = []] = runs.map(({ lines, traces }) =>
    stemsOf([...lines.slice(0, 50), ...traces.flatMap(({ chain }) => chain.map(({ message }) => message))].join(" ")),
  );
  return {
    failingSide,
    frames: failing?.traces[0]?.frames ?? framesIn(failing?.observation.detail ?? ""),
    names: report.claim.topic.names,
    words: [
      ...report.claim.topic.title,
      ...before.filter((word) => !after.includes(word)),
      ...after.filter((word) => !before.includes(word)),
    ],
  };
}

/** A package could name any address, so only a repository on GitHub is linked. */
function sourceLink(assembly: string, [url, commit]: [string, string] = ["", ""]): string | undefined {
  const name = /^https:\/\/github\.com\//.test(url) ? repositoryName(url) : undefined;
  if (!name || !/^[\da-f]{40}$/.test(commit)) return undefined;
  const root = { "dotnet/runtime": "/src/libraries", "dotnet/dotnet": "/src/runtime/src/libraries" }[name];
  const isOfRuntime = root && /^(System|Microsoft\.Extensions)\.[\w.]+$/.test(assembly);
  return `https://github.com/${name}/tree/${commit}${isOfRuntime ? `${root}/${assembly}/src` : ""}`;
}
