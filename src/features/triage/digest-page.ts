// A sweep's digest: what changed for the backlog as a whole.

import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { issueRef, listed, plural, quote, unique } from "../../platform/support/text.js";
import { alongAxis } from "./record.js";
import { fixedByNow, type SweepResult, type SweepRow, stillFailing } from "./sweep.js";

const MAX_ROWS = 60;

export function digestPage({ rows, runtimes, left }: SweepResult): Page {
  const fixed = rows.filter(fixedByNow);
  const broke = rows.filter(({ finding }) => finding.brokeIn);
  const failing = rows.filter(stillFailing);
  const unsorted = rows.filter(({ entry }) => !entry.area);
  const duplicates = rows.filter(({ finding }) => finding.duplicateOf !== null);
  const libraries = unique(rows.flatMap(({ finding }) => finding.library?.id ?? []));
  const rest = left > 0 ? ` The budget ran out with ${plural(left, "issue")} left for the next sweep.` : "";
  return [
    {
      kind: "finding",
      strong: `${fixed.length} fixed by now, ${broke.length} newly broken.`,
      rest: `Of ${plural(rows.length, "open issue")}, ${failing.length} still reproduce${failing.length === 1 ? "s" : ""}.${rest}`,
    },
    ...section("Fixed by now", fixed, true, "Fixed in", (row) => place(row, alongAxis(row.finding).fixed)),
    ...section("Newly broken", broke, true, "Broke in", (row) => place(row, row.finding.brokeIn)),
    ...section("Likely duplicates", duplicates, false, "Of", ({ finding }) => issueRef(finding.duplicateOf ?? 0)),
    ...section(
      unsorted.length < rows.length ? "With no area" : "Suggestions",
      unsorted,
      false,
      "Suggestion",
      suggestion,
    ),
    ...section(
      "Still reproducing",
      failing,
      false,
      "Since",
      (row) => place(row, alongAxis(row.finding).since) || `every ${row.finding.library ? "version" : "release"} tried`,
    ),
    text(
      libraries.length > 0
        ? `Run on the versions of ${listed(libraries.slice(0, 10).map((id) => quote(id)))}.`
        : `Run on ${runtimes.join(", ")}.`,
    ),
  ];
}

function suggestion({ finding: { recommendation, type, apply } }: SweepRow): string {
  return [recommendation.replace("-", " ").toUpperCase(), type, ...(apply ? [quote(apply)] : [])].join(", ");
}

function place({ finding: { library } }: SweepRow, version = ""): string {
  return library && version ? `${quote(library.id)} ${version}` : version;
}

function section(
  title: string,
  rows: SweepRow[],
  open: boolean,
  heading: string,
  detail: (row: SweepRow) => string,
): Element[] {
  const cells = rows
    .slice(0, MAX_ROWS)
    .map((row) => [issueRef(row.entry.number), quote(row.entry.title, 80), detail(row)]);
  const more = when(rows.length > MAX_ROWS, text(`And ${rows.length - MAX_ROWS} more.`));
  return when(rows.length > 0, {
    kind: "fold",
    title: `${title} (${rows.length})`,
    open,
    body: [{ kind: "table", head: ["Issue", "Title", heading], rows: cells }, ...more],
  });
}
