// Reads the issues that the autofiler, the bot of dotnet/runtime's performance lab, writes: a table about the run, then
// a table of benchmarks and a command for each class.

import { unique } from "../../../platform/support/text.js";
import type { Report } from "../../../report/report.js";
import type { Reported } from "../evidence.js";

type Row = Reported["benchmarks"][number];

const MAX_FILTERS = 200;
const CLASS_HEADING = /^#+ (?:Regressions|Improvements) in (.{1,300})$/;
const TIME = /^[\d,.]+ ?\S{1,8}$/;

/** Undefined for any other report. An issue may join several runs: the commits are those of the first. */
export function readAutofiler(report: Report): Reported | undefined {
  const facts = new Map<string, string>();
  const benchmarks: Row[] = [];
  const classes: string[] = [];
  let head: string[] = [];
  for (const line of report.body.split(/\r\n?|\n/).map((text) => text.trim())) {
    const heading = CLASS_HEADING.exec(line)?.[1];
    if (heading) classes.push(unescapeHtml(heading));
    const cells = line
      .replace(/^\|/, "")
      .split("|")
      .map((cell) => cell.trim());
    const [key = "", value] = cells;
    if (value === undefined) head = [];
    else if (cells.includes("Test/Base")) head = cells;
    else if (head.length > 0) benchmarks.push(...rowOf(cells, head, classes.at(-1)));
    else if (!facts.has(key)) facts.set(key, value);
  }
  const commit = (key: string): string | null =>
    /\b[\da-f]{40}\b|\b[\da-f]{7,39}\b/.exec(facts.get(key) ?? "")?.[0] ?? null;
  const fact = (key: string): string | null => facts.get(key)?.slice(0, 200) || null;
  const commands = [...report.body.matchAll(/--filter +(?:'([^'\n]{1,300})'|"([^"\n]{1,300})"|([^\s'"]{1,300}))/g)];
  const given = commands.map(([, single, double, bare]) => unescapeHtml(single ?? double ?? bare ?? ""));
  // A long issue is cut off before its last commands, so the class headings supply filters too.
  const filters = unique([
    ...given,
    ...classes
      .map((name) => `${name}*`)
      .filter((filter) => !given.some((other) => other.startsWith(filter.slice(0, -1)))),
  ]);
  const [baseline, compare] = [commit("Baseline"), commit("Compare")];
  if (!(baseline && compare && filters.length > 0) && !(benchmarks.length > 0 && classes.length > 0)) return undefined;
  return {
    baseline,
    compare,
    filters: filters.slice(0, MAX_FILTERS),
    benchmarks,
    os: fact("OS"),
    architecture: fact("Architecture"),
    queue: fact("Queue"),
    configs: fact("Configs")?.split(/, */) ?? [],
  };
}

function rowOf(cells: string[], head: string[], type = ""): Row[] {
  // A benchmark's argument may hold a `|`, which splits the first cell into several.
  const extra = cells.findIndex((cell, index) => index > 0 && TIME.test(cell) && TIME.test(cells[index + 1] ?? "")) - 1;
  const cell = (title: string): string => cells[head.indexOf(title) + extra] ?? "";
  // A baseline of 0.00 ns gives the ratio ∞, which JSON cannot hold. A baseline of 0.01 ns is assumed instead.
  const stated = cell("Test/Base") === "∞" ? `${Math.round(Number.parseFloat(cell("Test")) * 100)}` : cell("Test/Base");
  const ratio = Number(stated.replaceAll(",", "") || Number.NaN);
  if (extra < 0 || !Number.isFinite(ratio)) return [];
  return [
    { name: nameOf(cells.slice(0, extra + 1).join("|"), type), ratio, baseline: cell("Baseline"), test: cell("Test") },
  ];
}

/** The link's text has the method alone. Its address has the arguments too. */
function nameOf(cell: string, type: string): string {
  const text = /\[([^\]]{1,300})\]/.exec(cell)?.[1] ?? cell.slice(0, 300);
  const method = unescapeHtml(text.split(" - ")[0] ?? "").trim();
  const address = cell.slice(0, Math.max(0, cell.indexOf(".html")));
  const start = address.indexOf(`.${method}(`);
  const given = start < 0 ? "" : decode(address.slice(start + method.length + 1));
  return `${type}${type && "."}${method}${given}`;
}

function decode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll("%", ""), "hex").toString());
}

function unescapeHtml(text: string): string {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");
}
