// Checks a draft against the skill's checklist. An item that has no check here is left to a person.

import { readFileSync } from "node:fs";
import { bundled } from "../../platform/support/paths.js";
import type { Proposal } from "./evidence.js";
import { buildFailed } from "./finding.js";

type Facts = Omit<Proposal, "checklist">;

function clearOf(...kinds: string[]): (facts: Facts) => boolean {
  return ({ findings }) => !findings.some(({ kind, severity }) => kinds.includes(kind) && severity !== "note");
}

export const CHECKS: Record<string, (facts: Facts) => boolean> = {
  motivation: ({ sections }) => sections.motivation.length > 0,
  workarounds: ({ workarounds }) => workarounds.length > 0,
  new: clearOf("exists"),
  names: clearOf("naming"),
  parity: clearOf("parity"),
  prototype: (facts) => facts.prototype !== null && clearOf("build", "review", "leak", "targets")(facts),
  usage: (facts) => facts.usage.some(({ ran }) => ran) && clearOf("usage")(facts),
  tests: (facts) => facts.tests !== null && facts.tests.source !== "probes" && clearOf("tests")(facts),
  docs: clearOf("docs"),
  breaks: (facts) => !buildFailed(facts.findings) && clearOf("source-break", "binary-break")(facts),
  alternatives: ({ sections }) => sections.alternatives.length > 0,
};

export function holdAgainstChecklist(facts: Facts): Proposal["checklist"] {
  const page = readFileSync(bundled("skills/api-proposal/references/checklist.md"), "utf8");
  return [...page.matchAll(/^- `([\w-]+)`: (.+)$/gm)].map(([, id = "", text = ""]) => {
    const check = Object.hasOwn(CHECKS, id) ? CHECKS[id] : undefined;
    return { id, text, state: !check ? "for-a-person" : check(facts) ? "met" : "unmet" };
  });
}
