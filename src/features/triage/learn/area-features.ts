// What the area classifier reads of an issue.

import {
  type Bag,
  count,
  countLetters,
  countPairs,
  countTerms,
  type IssueText,
  plainBody,
  splitCode,
  stem,
  tokensOf,
} from "../../../report/words.js";
import { type ApiUse, PLACES } from "../apis.js";
import type { Features } from "./vectors.js";

export interface AreaIssue extends IssueText {
  paths?: string[];
}

// Of an address, only the path inside a repository or a site says anything about the subject.
const NOISE = /https?:\/\/(?:github\.com\/[\w-]+\/[\w-]+\/\w+\/\w+|[^/\s]+)|\b(?=[a-f]{0,39}\d)[0-9a-f]{7,40}\b/g;

/** The files that a pull request changes, or that an issue's links and stacks lie in. */
export function sourcePaths({ body, paths = [] }: AreaIssue): string[] {
  const named = plainBody(body).match(/\b(?:src|eng|docs)[/\\][\w./\\-]+/g) ?? [];
  return [...paths, ...named].map((file) => file.replaceAll("\\", "/"));
}

export function areaFeatures(issue: AreaIssue, use: ApiUse): Features {
  const { prose, code } = splitCode(
    plainBody(issue.body)
      .replace(/^#{1,4} .*$/gm, "")
      .replace(NOISE, " "),
  );
  const bags = Array.from({ length: 5 }, (): Bag => new Map());
  const [title, words, letters, apis, folders] = bags as [Bag, Bag, Bag, Bag, Bag];
  countTerms(title, issue.title, 1, "t:");
  countPairs(
    title,
    tokensOf(issue.title).map((token) => stem(token.toLowerCase())),
    1,
    "t:",
  );
  for (const [tag] of issue.title.toLowerCase().matchAll(/\[[^\]]{1,24}\]/g)) count(title, tag, 2);
  countLetters(letters, issue.title);
  countTerms(words, issue.title, 4);
  // The opening counts twice.
  countTerms(words, `${prose.slice(0, 400)}\n${prose}\n${issue.paths?.join("\n") ?? ""}`, 1);
  countTerms(words, code, 0.5);
  for (const place of PLACES) {
    for (const [name, weight] of use[place])
      for (const outer of prefixes(name, ".", 4)) count(apis, `a:${outer}`, weight * (place === "title" ? 3 : 1));
  }
  for (const file of sourcePaths(issue))
    for (const folder of prefixes(file.toLowerCase(), "/", 5)) folders.set(`p:${folder}`, 1);
  return [
    { bag: title, weight: 0.3 },
    { bag: words, weight: 1 },
    { bag: letters, weight: 0.6 },
    { bag: apis, weight: 0.3 },
    { bag: folders, weight: 0.3 },
  ];
}

/** Its first two parts, its first three, and so on. */
function prefixes(name: string, separator: string, most: number): string[] {
  const parts = name.split(separator, most);
  return parts.slice(1).map((_, index) => parts.slice(0, index + 2).join(separator));
}
