// A bisect's evidence: the commit and its diff, or the range and its likeliest commits.

import { short } from "../../platform/git/objects.js";
import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { issueRef, listed, plural, quote } from "../../platform/support/text.js";
import { formatRatio } from "../perf/index.js";
import type { BisectEvidence, Summary } from "./evidence.js";

const VERBS = { slowdown: "Slowed down", speedup: "Sped up", break: "Broken", fix: "Fixed" };
const HEADLINES = {
  "out-of-time": "Stopped before the commit was found.",
  "no-change": "Nothing to bisect: both ends of the range behave the same.",
  inconclusive: "Inconclusive.",
  "not-feasible": "No bisect ran.",
};

export function bisectPage(evidence: BisectEvidence): Page {
  const { egorBot, program, steps } = evidence;
  return [
    ...finding(evidence),
    ...when(evidence.status === "no-change", text("To search another range, give `--good` and `--bad`.")),
    ...commits(evidence),
    ...diff(evidence),
    ...when(egorBot, text("To measure on the report's platform, post this as a comment:"), {
      kind: "code",
      text: egorBot ?? "",
    }),
    {
      kind: "fold",
      title: steps.length > 0 ? `Search (${plural(steps.length, "commit")} tried)` : "Range",
      body: search(evidence),
    },
    ...when(program, {
      kind: "fold",
      title: "Program that ran",
      body: [{ kind: "code", text: program ?? "", language: "csharp" }],
    }),
  ];
}

function finding({ status, reason, change, suspects: [first], range, benchmark }: BisectEvidence): Page {
  const allocation = change === "slowdown" ? "Made to allocate more" : "Made to allocate less";
  const verb = benchmark?.measure === "allocation" ? allocation : VERBS[change ?? "break"];
  if (status === "narrowed")
    return [{ kind: "finding", strong: `${verb} within ${plural(range.length, "commit")}.`, rest: reason }];
  if (status !== "found") return [{ kind: "finding", strong: HEADLINES[status], rest: reason }];
  const rest = first ? `${quote(titleOf(first), 200)}, by ${quote(first.author)} on ${first.date.slice(0, 10)}.` : "";
  return [{ kind: "finding", strong: `${verb} by ${first && nameOf(first)}:`, rest }, text(reason)];
}

function nameOf({ commit, pull }: Summary): string {
  return pull === null ? short(commit) : `${short(commit)} (${issueRef(pull)})`;
}

function titleOf({ subject, pull }: Summary): string {
  return subject.replace(` (#${pull})`, "").trim() || "no subject";
}

function commits({ status, candidates, suspects, range }: BisectEvidence): Page {
  if (status === "found" || range.length === 0) return [];
  const reasons = new Map(candidates.map(({ commit, reason }) => [commit, reason]));
  const shown = [...candidates, ...suspects.filter(({ commit }) => !reasons.has(commit))];
  if (shown.length === 0) return [text(`None of the ${plural(range.length, "commit")} changes code that would run.`)];
  const some = shown.length < range.length ? `The likeliest of ${range.length} commits` : "Likeliest first";
  const rows = shown.map((one) => [nameOf(one), quote(titleOf(one), 80), reasons.get(one.commit) ?? ""]);
  return [
    text(`${some}, judged by what they change and not by a run:`),
    { kind: "table", head: ["Commit", "Subject", "Why"], rows },
  ];
}

function diff({ diff: excerpts, benchmark, status }: BisectEvidence): Page {
  const code = benchmark ? "benchmark" : "repro";
  const traced = excerpts.some(({ members }) => members.length > 0);
  const body = excerpts.flatMap(({ path, members, text: patch }): Element[] => [
    text(
      `${members.length > 0 ? `${listed(members.slice(0, 5).map((id) => quote(id)))} in ` : ""}${quote(path, 300)}:`,
    ),
    { kind: "code", text: patch, language: "diff" },
  ]);
  const title = traced
    ? `The changes that the ${code} reaches`
    : `Changes (no call from the ${code} was traced to them)`;
  return when(body.length > 0, { kind: "fold", title, open: traced && status === "found", body });
}

function search({ ends, steps, builds, benchmark, notes }: BisectEvidence): Page {
  const whole = benchmark && [benchmark.ratio, benchmark.low, benchmark.high].map(formatRatio);
  const items = [
    ...(ends
      ? [`${plural(ends.commits, "commit")} from ${short(ends.older)} to ${short(ends.newer)}: ${ends.source}.`]
      : []),
    ...(whole
      ? [`Over all of them, ${quote(benchmark.name)} takes ${whole[0]} times as long (${whole[1]} to ${whole[2]}).`]
      : []),
    ...(builds.made + builds.cached > 0
      ? [`${plural(builds.made, "build")}, and ${builds.cached} from the cache.`]
      : []),
    ...notes,
  ];
  const rows = steps.map(({ commit, result, detail }) => [short(commit), result, detail]);
  return [
    { kind: "list", items },
    ...when(rows.length > 0, { kind: "table", head: ["Commit", "Result", "What happened"], rows }),
  ];
}
