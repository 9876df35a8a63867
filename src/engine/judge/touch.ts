// Whether a program has to do with what its report is about.
import { hasToken } from "../../platform/support/text.js";
import type { Claim } from "../../report/claims/expectation.js";
import { stemsOf } from "../../report/claims/topic.js";
import type { SeenRun } from "./seen.js";

export type Touch = "yes" | "no" | "unknown";

export function touchOf({ topic }: Claim, { draft, traces }: SeenRun): Touch {
  const { source } = draft.workload;
  // Code that calls the library under study belongs to a report about it, whichever of its names the prose has.
  if (
    draft.workload.libraryNamespaces?.some(
      (root) => !/^(System|Microsoft)$/.test(root) && hasToken(source.replaceAll(".", " "), root),
    )
  )
    return "yes";
  const known = new Set(
    [...source.split(/\W+/), ...traces.flatMap(({ frames }) => frames.flatMap((frame) => frame.split(/\W+/)))].map(
      (word) => word.toLowerCase(),
    ),
  );
  const has = (name: string): boolean => known.has(name.toLowerCase());
  const stems = stemsOf(source);
  const shared = topic.title.filter((stem) => stems.includes(stem)).length;
  const used = topic.names.filter(has).length;
  if (topic.names.length === 0) return shared > 0 || topic.title.length === 0 ? "yes" : "unknown";
  if (
    used >= Math.min(3, topic.names.length / 2) &&
    (shared > 0 || topic.title.length === 0 || used === topic.names.length)
  )
    return "yes";
  if (shared >= Math.max(2, topic.title.length / 2) || (used > 0 && shared >= Math.max(1, topic.title.length / 3)))
    return "yes";
  return used > 0 || shared > 0 ? "unknown" : "no";
}
