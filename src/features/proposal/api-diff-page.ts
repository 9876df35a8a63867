import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { listed, plural } from "../../platform/support/text.js";
import type { ApiDiff, Move } from "./api/api-diff.js";
import type { ApiEntry } from "./api/api-list.js";

export interface DiffView {
  before: string;
  after: string;
  /** Also lists the members of types that were added or removed. */
  members?: boolean;
  /** The most lines that each section shows. */
  mostLines?: number;
}

export function apiDiffPage({ added, removed, changed, moved }: ApiDiff, view: DiffView): Page {
  const counts = Object.entries({ added, removed, changed, moved })
    .filter(([, items]) => items.length > 0)
    .map(([word, items]) => `${items.length} ${word}`);
  const rest = `From ${view.before} to ${view.after}.`;
  if (counts.length === 0) return [{ kind: "finding", strong: "The public API is the same.", rest }];

  function section(title: string, lines: string[], ...notes: Element[]): Element[] {
    const shown = lines.slice(0, view.mostLines);
    const body: Element[] = [
      ...notes,
      { kind: "code", language: "diff", text: shown.join("\n") },
      ...when(shown.length < lines.length, text(`And ${plural(lines.length - shown.length, "more line")}.`)),
    ];
    return when(lines.length > 0, { kind: "fold", title, open: true, body });
  }
  const changes = changed.flatMap(({ id, before, after }) => [
    `- ${nameOf(id)}: ${before}`,
    `+ ${nameOf(id)}: ${after}`,
  ]);
  return [
    { kind: "finding", strong: `Public API: ${listed(counts)}.`, rest },
    ...section("Removed", entryLines("-", removed, view)),
    ...section("Added", entryLines("+", added, view)),
    ...section("Changed", changes),
    ...section(
      "Moved",
      moved.map(moveLine),
      text("A base type or another assembly now declares these, so they do not count as removed."),
    ),
  ];
}

function entryLines(sign: string, entries: ApiEntry[], { members }: DiffView): string[] {
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  const inside = new Map<ApiEntry, number>();
  for (const entry of entries) {
    let outer = entry;
    // An ID is longer than its container's, which also ends a cycle in a forged assembly.
    for (
      let next = byId.get(outer.container);
      !members && next && next.id.length < outer.id.length;
      next = byId.get(next.container)
    )
      outer = next;
    inside.set(outer, (inside.get(outer) ?? 0) + Number(outer !== entry));
  }
  return [...inside]
    .map(
      ([{ id, signature }, count]) =>
        `${sign} ${nameOf(id)}: ${signature}${count > 0 ? ` { ${plural(count, "member")} }` : ""}`,
    )
    .sort((a, b) => a.localeCompare(b, "en"));
}

function moveLine({ id, how, place }: Move): string {
  const where = {
    base: `inherited from ${nameOf(place)}`,
    assembly: `now in ${place}`,
    "missing-assembly": `forwarded to ${place}, which was not available to check`,
  };
  return `  ${id.slice(2)}: ${where[how]}`;
}

/** `M:System.IO.Path.Exists(System.String)` is `System.IO.Path.Exists`. */
function nameOf(id: string): string {
  return id.slice(2).replace(/\(.*|`+\d+|\.#ctor|\.<G>\$\w+/g, "");
}
