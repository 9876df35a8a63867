import { readFileSync } from "node:fs";
import { reportFromIssue } from "../../dist/report/report.js";

/** Each line of a JSONL file of GitHub issues, as a report that keeps the line's other fields. */
export function readIssues(file) {
  return readFileSync(file, "utf8")
    .split("\n")
    .filter((line) => line.trim() !== "")
    .map((line) => JSON.parse(line))
    .map((issue) => ({ ...issue, ...reportFromIssue(issue), open: issue.state !== "closed" }));
}
