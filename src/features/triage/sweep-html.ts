// A sweep as one self-contained page: a grid of issues by runtime that can be filtered.

import { visible } from "../../platform/page/escape.js";
import { plural } from "../../platform/support/text.js";
import { fixedByNow, type SweepResult, type SweepRow } from "./sweep.js";

const VIEWS: [string, (row: SweepRow) => unknown][] = [
  ["With a repro that ran", ({ finding }) => finding.cells.length > 0],
  ["Fixed by now", fixedByNow],
  ["Newly broken", ({ finding }) => finding.brokeIn],
  ["Still reproducing", ({ finding }) => finding.verdict === "reproduced" && !finding.fixedIn],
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

function rowOf(row: SweepRow, runtimes: string[]): string {
  const { entry, finding } = row;
  const cells = runtimes.map((runtime) => {
    const cell = finding.cells.find((other) => other.runtime === runtime);
    if (!cell) return "<td></td>";
    const standing = finding.verdict === "inconclusive" ? "unknown" : cell.standing;
    const mark = { bad: "✗", good: "✓" }[standing] ?? (/^(build-error|cannot-run)$/.test(cell.outcome) ? "–" : "?");
    return `<td class="cell ${html(standing)}" title="${html(`${runtime}: ${cell.outcome}`)}">${mark}</td>`;
  });
  const result = [
    finding.brokeIn
      ? `newly broken in ${finding.brokeIn}`
      : finding.regression && `regression in ${finding.regression.firstBad}`,
    finding.fixedIn && `fixed in ${finding.fixedIn}`,
    finding.duplicateOf !== null && `duplicate of #${finding.duplicateOf}`,
  ].filter(Boolean);
  const area = entry.area ?? (finding.apply ? `suggested: ${finding.apply}` : "no area");
  const views = VIEWS.flatMap(([, includes], index) => (includes(row) ? [index] : [])).join(" ");
  return `<tr data-views="${views}"><th scope="row">#${entry.number}</th><td class="title">${html(entry.title)}<br><small>${html(`${finding.type}, ${area}`)}</small></td><td>${finding.recommendation.replace("-", " ").toUpperCase()}<br><small>${html(result.join(", ") || (finding.cells.length > 0 ? `${finding.verdict}` : ""))}</small></td>${cells.join("")}</tr>`;
}

export function sweepHtml({ rows, runtimes, left }: SweepResult): string {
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
<p>${plural(rows.length, "open issue")}${left > 0 ? `, and ${left} not reached` : ""}. ✗ as reported, ✓ good, ? ran with no verdict, – does not build or run there.</p>
<form><label>Show <select name="view">${options.join("")}</select></label><input name="words" type="search" aria-label="Filter" placeholder="Filter by title, area or result"><output name="shown"></output></form>
<table><thead><tr><th>Issue</th><th>Title</th><th>Advice</th>${runtimes.map((runtime) => `<th class="cell">${html(runtime)}</th>`).join("")}</tr></thead>
<tbody>
${rows.map((row) => rowOf(row, runtimes)).join("\n")}
</tbody></table>
<script>${SCRIPT}</script></html>
`;
}
