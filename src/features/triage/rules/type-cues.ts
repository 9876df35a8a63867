// What an issue's form and wording say about its type, before anything is learnt.
import { type IssueText, plainBody, splitCode } from "../../../report/words.js";

export const LEARNT_TYPES = [
  "bug",
  "api-suggestion",
  "performance",
  "question",
  "enhancement",
  "documentation",
] as const;
export type LearntType = (typeof LEARNT_TYPES)[number];

// The more exact come first: an API suggestion is often labelled an enhancement too.
const LABELS: [LearntType, RegExp][] = [
  ["api-suggestion", /^api[- ](suggestion|proposal|approved|ready-for-review|needs-work)$/],
  ["question", /^(question|support|usage|how[- ]?to)s?$/],
  ["documentation", /^(docs?|documentation)$/],
  ["performance", /^(tenet-)?perf(ormance)?([- ](regression|benchmarks))?$/],
  ["bug", /^(confirmed[- ])?(bug|defect|crash|regression)s?([- ]report)?$/],
  ["enhancement", /^(new[- ])?(feature|enhancement|improvement|suggestion|idea)s?([- ]request)?$/],
];

/** The type that a repository's labels mean, whatever it calls them: `bug`, `type: Bug`, `kind/bug`, `C-bug`. */
export function typeOfLabels(labels: string[]): LearntType | undefined {
  const names = labels.map((label) =>
    label
      .toLowerCase()
      .replace(/:\w+:|[^\w\s:/-]/g, "")
      .trim()
      .replace(/^(type|kind|category|issue|[a-z])\s*[-:/]\s*/, ""),
  );
  const types = LABELS.filter(([, pattern]) => names.some((name) => pattern.test(name))).map(([type]) => type);
  // A wish for more speed is an enhancement.
  return types[0] === "performance" && types.includes("enhancement") ? "enhancement" : types[0];
}

type Cue = [type: LearntType, weight: number, where: "title" | "prose" | "body", pattern: RegExp];

const CUES: Cue[] = [
  ["api-suggestion", 4, "title", /\bapi (proposal|suggestion)\b/i],
  ["api-suggestion", 4, "body", /^#+ *(api proposal|proposed api)/im],
  [
    "bug",
    1.5,
    "body",
    /^[#* ]*(repro(duction)? steps|steps to reproduce|to reproduce|(actual|current) (behaviou?r|result))/im,
  ],
  ["bug", 1, "body", /\w(Exception|Error): |^[ \t]+at [\w.<>`]+\(|Segmentation fault|Traceback \(/m],
  [
    "bug",
    1,
    "title",
    /\b(bug|crash\w*|fail\w*|broken|wrong|incorrect\w*|throws?|errors?|hangs?|deadlock|leak\w*|regression|unexpected\w*|invalid|\w+Exception)\b|\b(not|n't|cannot|unable)\b/i,
  ],
  [
    "performance",
    2.5,
    "title",
    /\[perf\]|\b(perf(ormance)? (regression|degradation|drop)|slower|slowdown|got slow|\d(x|%) slow)/i,
  ],
  ["performance", 1.5, "body", /\[Benchmark\b|\| *Mean *\||\bTest\/Base\b/],
  ["performance", 1, "title", /\b(slow|perf|performance|throughput|latency|high cpu)\b/i],
  ["question", 1.5, "title", /^\W*(how|why|what|when|where|which|is|are|can|does|do|should)\b|\bquestion\b/i],
  ["question", 1, "title", /\?\s*$/],
  [
    "question",
    0.7,
    "prose",
    /\b(is there (a|any) way|how (do|can|should) (i|we)|am i (missing|doing)|can (someone|anyone)|any (idea|help)|please help|is (this|it) (expected|possible|intended))/i,
  ],
  [
    "enhancement",
    1.5,
    "title",
    /^(\[[^\]]*\]\W*)*(add|support|allow|enable|provide|implement|expose|make|consider|improve|optimi[sz]e|reduce|use|remove|introduce)\b|\b(feature|proposal|suggestion|request)\b/i,
  ],
  [
    "enhancement",
    1,
    "prose",
    /\b(would be (nice|great|useful|helpful|good)|feature request|i('d| would) (like|love)|we (should|could)|please (add|consider))\b/i,
  ],
  ["documentation", 2.5, "title", /\b(docs?|documentation|document(ed)?|undocumented|readme|typo)\b/i],
];

export function typeCues({ title, body }: IssueText): Record<LearntType, number> {
  const text = plainBody(body);
  const places = { title, body: text, prose: splitCode(text).prose };
  const scores = Object.fromEntries(LEARNT_TYPES.map((type) => [type, 0])) as Record<LearntType, number>;
  for (const [type, weight, where, pattern] of CUES) if (pattern.test(places[where])) scores[type] += weight;
  return scores;
}
