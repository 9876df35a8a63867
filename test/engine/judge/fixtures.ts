// Runs and programs written out by hand, so that the judge is tested without .NET.
import { judgeRun } from "../../../src/engine/judge/judge.js";
import { readClaim } from "../../../src/report/claims/claim.js";
import { readDocument } from "../../../src/report/document.js";
import { bugForm } from "../../helpers/reports.js";

const RUN = { runtime: "8.0.0", output: "", durationMs: 1, diagnostics: [], packages: [] };

export const prints = (output, exitCode = 0) => ({ ...RUN, outcome: "ok", output: `${output}\n`, exitCode });
export const crashes = (detail) => ({ ...RUN, outcome: "crash", detail, exitCode: 134 });
export const stalls = (stall) => ({ ...RUN, outcome: "timeout", stall });
export const cause = (type, message, ...frames) => ({
  type: `System.${type}`,
  message,
  stack: frames.map((frame) => `   at ${frame}()`).join("\n"),
});
export const throws = (outer, ...inner) => ({
  ...RUN,
  outcome: "exception",
  exitCode: 134,
  exception: { ...outer, inner },
});

export function draftOf(source = "Console.WriteLine(Tea.Brew());") {
  const strings = [...source.matchAll(/"([^"]*)"/g)].map(([, text]) => text);
  const workload = { source, driver: "console", words: source.match(/\w+/g), packages: [], env: {} };
  return { workload, outline: { items: [], calls: [], comments: [], strings }, errors: [], doubts: [], repairs: [] };
}

/** `report` is a Markdown body, or the fields of the bug form with a `title` and `corrections`. */
export function claimOf(report, comments = []) {
  const whole =
    typeof report === "string" ? { title: "", body: report } : { title: "", ...report, body: bugForm(report) };
  return readClaim(readDocument(whole), {
    comments,
    isProgram: ({ language }) => language === "csharp",
    report: whole,
  });
}

export function judge(report, observation, source) {
  return judgeRun(observation, { claim: claimOf(report), draft: draftOf(source) });
}
