// What speaks for one area, as numbers that the blend weighs.

import { type Bag, plainBody, termsIn } from "../../../report/words.js";
import type { ApiUse } from "../apis.js";
import { type AreaIssue, sourcePaths } from "./area-features.js";
import { type AreaNames, isLibraryArea } from "./area-names.js";

export interface Neighbour {
  label: string;
  score: number;
}

export interface AreaClues {
  use: ApiUse;
  /** The classifier's score of each area and family. Empty until there is one. */
  byText: Bag;
  /** Best first. */
  neighbours: Neighbour[];
  /** Each area's share of the issues, the newer counting more. */
  recent: Bag;
}

const NEAREST = 15;

/** The weights before anything is learnt: a row for each row of `signalsOf`, and last the score of "none of these". */
export const PRIOR = [[3, 0, 0, 0], [1, 1, 0], [0.2, 0, 0], [3, 2, 2, 2, 6], [2, 1, 1, 0, 0, 0, 0], [0], [-1]].flat();

export function signalsOf(
  issue: AreaIssue,
  { use, byText, neighbours, recent }: AreaClues,
  names: AreaNames,
): (label: string) => number[] {
  const shares = names.shares(use);
  const title = termsIn(`${issue.title} ${issue.paths?.join(" ") ?? ""}`);
  const body = termsIn(`${issue.title} ${plainBody(issue.body)}`);
  const tags = termsIn(issue.title.match(/\[[^\]]{1,40}\]|^[\w. ]{1,25}:/g)?.join(" ") ?? "");
  const folders = termsIn(sourcePaths(issue).join(" "));
  const typeWords = names.sharesOfTypeWords(title);
  const nearest = neighbours.slice(0, NEAREST);
  const mass = nearest.reduce((sum, { score }) => sum + score ** 2, 0.05);
  return (label) => {
    const text = byText.get(label) ?? -1;
    const alike = nearest.filter((other) => other.label === label);
    const size = Math.log(1 + 200 * (recent.get(label) ?? 0));
    const apis = shares.map((share) => Math.sqrt(share.get(label) ?? 0));
    const inTitle = names.coverage(label, title);
    const [kind, subject] = names.families(label);
    return [
      text + 1,
      Math.max(0, text + 0.3),
      (byText.get(kind) ?? -1) + 1,
      (byText.get(subject) ?? -1) + 1,

      alike.reduce((sum, { score }) => sum + score ** 2, 0) / mass,
      alike[0]?.score ?? 0,
      Math.log(1 + neighbours.filter((other) => other.label === label).length),

      size,
      Number(!recent.has(label)),
      Number(isLibraryArea(label)),

      ...apis,

      inTitle,
      Number(inTitle === 1),
      names.coverage(label, body) ** 2,
      names.coverage(label, tags),
      names.coverage(label, folders) ** 2,
      names.humpCoverage(label, title),
      Math.log(1 + (typeWords.get(label) ?? 0)),

      // The classifier already knows a large area's name.
      size * (inTitle + (apis[0] ?? 0) + (apis[1] ?? 0)),
    ];
  };
}
