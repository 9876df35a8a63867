// Sets the grades that triage gives to wishes against the labels that maintainers gave them.

import { assessWish } from "../../dist/features/triage/rules/wish.js";
import { readDocument } from "../../dist/report/document.js";

const GROUPS = [
  ["cost", "enhancement", /^(enhancement|feature-request)$/],
  ["cost", "good first issue or Cost:S", /^(good first issue|Cost:S)$/],
  ["cost", "help wanted", /^help wanted$/],
  ["cost", "Epic, User Story, Cost:L or Cost:XL", /^(Epic|User Story|Cost:X?L)$/],
  ["feasibility", "enhancement", /^(enhancement|feature-request)$/],
  ["feasibility", "help wanted", /^help wanted$/],
  ["feasibility", "breaking-change, blocked or hard-problem", /^(breaking-change|blocked|hard-problem)$/],
];

export function measureWishes(issues) {
  for (const [field, name, pattern] of GROUPS) {
    const grades = issues
      .filter(({ labels }) => labels.some((label) => pattern.test(label)) && !labels.includes("bug"))
      .map((issue) => assessWish(readDocument(issue), issue.body)[field]);
    const counts = [...new Set(grades)].sort().map((grade) => `${grade} ${grades.filter((is) => is === grade).length}`);
    console.log(`The ${field} of ${grades.length} issues labelled ${name}: ${counts.join(", ")}`);
  }
}
