// `docs/area-owners.md`: a Markdown table from area to lead and owners.
import { areaScheme } from "./learn/area-names.js";

export const OWNERS_PATH = "docs/area-owners.md";
const MAX_HANDLES = 8;

/** Each area's people and teams, without their `@`. A last column of notes tags nobody. */
export function readOwners(markdown: string, isArea = areaScheme()): Record<string, string[]> {
  const owners: Record<string, string[]> = {};
  for (const line of markdown.split("\n")) {
    const [area = "", lead = "", people = ""] = line
      .replace(/^\s*\|/, "")
      .split("|")
      .map((cell) => cell.trim());
    const label = area.replace(/^\[(.*)\]\(.*\)$/, "$1").replace(/[`*]/g, "");
    const handles = (cell: string): string[] =>
      [...cell.matchAll(/(?<!\w)@([a-z\d][a-z\d-]*(?:\/[\w-]+)?)/gi)].map((match) => match[1] ?? "");
    if (isArea(label))
      owners[label] = [...new Set(handles(people).length > 0 ? handles(people) : handles(lead))].slice(0, MAX_HANDLES);
  }
  return owners;
}
