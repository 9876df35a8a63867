// A sweep as one self-contained page: a grid of issues by version that can be filtered.

import { visible } from "../../platform/page/escape.js";
import { plural, unique } from "../../platform/support/text.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Cell } from "./record.js";
import { alongAxis } from "./record.js";
import { fixedByNow, type SweepResult, type SweepRow, stillFailing } from "./sweep.js";

const VIEWS: [string, (row: SweepRow) => unknown][] = [
  ["With a repro that ran", ({ finding }) => alongAxis(finding).cells.length > 0],
  ["Fixed by now", fixedByNow],
  ["Newly broken", ({ finding }) => finding.brokeIn],
  ["Still reproducing", stillFailing],
  ["Likely duplicates", ({ finding }) => finding.duplicateOf !== null],
  ["With no area", ({ entry }) => !entry.area],
  ["All", () => true],
];

const STYLE = `
:root { color-scheme: light dark; --line: #8884; --bad: #d1242f33; --good: #1a7f3733; }
body { font: 14px/1.4 system-ui, sans-serif; margin: 1.5rem; }
h1 { font-size: 1.3rem; margin: 0; }
form { display: flex; flex-wrap: wrap; gap: .75rem; align-items: center; margin: 1rem 0; }
input, select { font: inherit; padding: .3rem .5rem; }
input { width: 16rem; }
table { border-collapse: collapse; width: 100%; }
th, td { border-bottom: 1px solid var(--line); padding: .3rem .5rem; text-align: left; white-space: nowrap; }
thead th { position: sticky; top: 0; background: Canvas; }
.title { white-space: normal; min-width: 16rem; overflow-wrap: anywhere; }
.cell { text-align: center; padding: .3rem; } .bad { background: var(--bad); } .good { background: var(--good); }
small { color: GrayText; }`;

const SCRIPT = `
const form = document.forms[0];
function filter() {
  const words = form.words.value.toLowerCase().split(/\\s+/);
  let shown = 0;
  for (const row of document.querySelectorAll("tbody tr")) {
    const text = row.textContent.toLowerCase();
    row.hidden = !row.dataset.views.split(" ").includes(form.view.value) || !words.every((word) => text.includes(word));
    shown += !row.hidden;
  }
  form.shown.value = shown + " shown";
}
form.oninput = filter;
form.onsubmit = () => false;
filter();`;

function html(text: string): string {
  return visible(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

interface Column {
  version: string;
  /** It is a library's version or branch, and no release of .NET. */
  ofLibrary: boolean;
}

const MAX_VERSIONS = 14;

/** Of a library's versions, the newest and those on either side of a change. Each issue ran on only some. */
function columnsOf({ rows, runtimes }: SweepResult): Column[] {
  const libraries = rows.flatMap(({ finding }) => finding.library ?? []);
  const differs = (cell: Cell, other?: Cell): boolean => other?.standing !== cell.standing;
  const telling = libraries.flatMap(({ cells }) =>
    cells
      .filter(({ standing }) => standing !== "unknown")
      .filter((cell, index, all) => differs(cell, all[index + 1]) || (index > 0 && differs(cell, all[index - 1])))
      .concat(cells.slice(-1)),
  );
  const versions = unique(telling.map(({ version }) => version))
    .sort(compareVersions)
    .slice(-MAX_VERSIONS);
  const branches = unique(libraries.flatMap(({ branch }) => branch?.version ?? []));
  const hasOthers = libraries.length === 0 || rows.some(({ finding }) => !finding.library && finding.cells.length > 0);
  return [
    ...[...versions, ...branches].map((version) => ({ version, ofLibrary: true })),
    ...(hasOthers ? runtimes : []).map((version) => ({ version, ofLibrary: false })),
  ];
}

function rowOf(row: SweepRow, columns: Column[]): string {
  const { entry, finding } = row;
  const axis = alongAxis(finding);
  const cells = columns.map(({ version, ofLibrary }) => {
    const cell = ofLibrary === (finding.library !== undefined) && axis.cells.find((other) => other.version === version);
    if (!cell) return "<td></td>";
    const standing = finding.verdict === "inconclusive" ? "unknown" : cell.standing;
    const mark = { bad: "✗", good: "✓" }[standing] ?? (/^(build-error|cannot-run)$/.test(cell.outcome) ? "–" : "?");
    return `<td class="cell ${html(standing)}" title="${html(`${version}: ${cell.outcome}`)}">${mark}</td>`;
  });
  const result = [
    finding.brokeIn ? `newly broken in ${finding.brokeIn}` : axis.since && `regression in ${axis.since}`,
    axis.fixed && `fixed in ${axis.fixed}`,
    finding.duplicateOf !== null && `duplicate of #${finding.duplicateOf}`,
  ].filter(Boolean);
  const area = entry.area ?? (finding.apply ? `suggested: ${finding.apply}` : "no area");
  const views = VIEWS.flatMap(([, includes], index) => (includes(row) ? [index] : [])).join(" ");
  return `<tr data-views="${views}"><th scope="row">#${entry.number}</th><td class="title">${html(entry.title)}<br><small>${html([finding.library?.id, finding.type, area].filter(Boolean).join(", "))}</small></td><td>${finding.recommendation.replace("-", " ").toUpperCase()}<br><small>${html(result.join(", ") || (axis.cells.length > 0 ? `${finding.verdict}` : ""))}</small></td>${cells.join("")}</tr>`;
}

export function sweepHtml(result: SweepResult): string {
  const { rows, left } = result;
  const columns = columnsOf(result);
  const heading = ({ version, ofLibrary }: Column): string =>
    `<th class="cell">${ofLibrary || !columns[0]?.ofLibrary ? "" : ".NET "}${html(version)}</th>`;
  const sizes = VIEWS.map(([, includes]) => rows.filter(includes).length);
  const first = sizes[0] ? 0 : VIEWS.length - 1;
  const options = VIEWS.map(
    ([name], index) =>
      `<option value="${index}"${index === first ? " selected" : ""}>${name} (${sizes[index]})</option>`,
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Reprobot sweep</title><style>${STYLE}</style>
<h1>${sizes[1]} fixed by now, ${sizes[2]} newly broken, ${sizes[3]} still reproducing</h1>
<p>${plural(rows.length, "open issue")}${left > 0 ? `, and ${left} not reached` : ""}. ✗ as reported, ✓ good, ? ran with no verdict, – does not build or run there. An empty cell was not run.</p>
<form><label>Show <select name="view">${options.join("")}</select></label><input name="words" type="search" aria-label="Filter" placeholder="Filter by title, area or result"><output name="shown"></output></form>
<table><thead><tr><th>Issue</th><th>Title</th><th>Advice</th>${columns.map(heading).join("")}</tr></thead>
<tbody>
${rows.map((row) => rowOf(row, columns)).join("\n")}
</tbody></table>
<script>${SCRIPT}</script></html>
`;
}
