// What a report of each type should hold, and what this one lacks.

import { isTrace } from "../../issue/claims/traces.js";
import { readVersions } from "../../issue/claims/versions.js";
import { blocksOf, type Document, isCSharpTag, proseOf } from "../../issue/document.js";
import type { ReproEvidence } from "../../repro/evidence.js";
import { plural } from "../../support/text.js";
import type { IssueType, TriageEvidence } from "../evidence.js";

export interface Assessment {
  reproQuality: TriageEvidence["reproQuality"];
  /** Each completes "Could you add …". */
  missing: string[];
  notes: string[];
  /** The worst slowdown that the report states. */
  ratio?: number;
}

export function assess(type: IssueType, document: Document, repro: ReproEvidence | null): Assessment {
  const reproQuality = qualityOf(document, repro);
  const assessors: Partial<Record<IssueType, () => Partial<Assessment>>> = {
    bug: () => ({ missing: missingFromBug(document, repro, reproQuality) }),
    "api-suggestion": () => assessProposal(document),
    performance: () => assessSlowdown(document),
    enhancement: () => ({ notes: [`It asks for ${kindOfWish(document.title)}. Feasibility and cost need a person.`] }),
  };
  return { reproQuality, missing: [], notes: [], ...assessors[type]?.() };
}

function hasCode(document: Document): boolean {
  return blocksOf(document).some(
    ({ language, text }) => !isTrace(text) && (isCSharpTag(language) || /;\s*$/m.test(text)),
  );
}

function qualityOf(document: Document, repro: ReproEvidence | null): Assessment["reproQuality"] {
  if (
    repro?.verdict === "reproduced" ||
    (repro?.status === "ran" && repro.runs.some(({ standing }) => standing !== "unknown"))
  )
    return "good";
  const steps = proseOf(document, "repro").length > 40 || blocksOf(document).some(({ section }) => section === "repro");
  return steps || hasCode(document) || /\b(link|archive)\b/.test(repro?.reason ?? "") ? "weak" : "none";
}

function missingFromBug(
  document: Document,
  repro: ReproEvidence | null,
  quality: Assessment["reproQuality"],
): string[] {
  if (repro?.verdict === "reproduced") return [];
  const version = readVersions(document).failing.length === 0 ? ["the output of `dotnet --info`"] : [];
  if (repro?.verdict === "not-reproduced")
    return ["what differs between your set-up and a plain console app on Linux", ...version];
  const undefinedNames = /^The code uses (.*), which the report does not define/.exec(repro?.reason ?? "")?.[1];
  if (undefinedNames) return [`the code that defines ${undefinedNames}`, ...version];
  // A stack, a log or a linked CI run gives a maintainer somewhere to start.
  const hasLead = blocksOf(document).length > 0 || document.links.length > 0 || /\wException\b/.test(proseOf(document));
  if (quality !== "none" || hasLead) return [];
  const stated = document.parts.some(({ section }) => section === "expected" || section === "actual");
  return [
    "a small C# program that shows the problem",
    ...(stated ? [] : ["what you expected, and what happened instead"]),
    ...version,
  ];
}

function assessProposal(document: Document): Partial<Assessment> {
  const surface =
    blocksOf(document)
      .map(({ text }) => text.match(/^\+?[ \t]*(public|protected)\b.*$/gm) ?? [])
      .find((lines) => lines.length > 0) ?? [];
  const workaround = /\b(work-?around|today|currently|alternative)/i.test(proseOf(document));
  return {
    missing: [
      ...(hasCode(document) || surface.length > 0 ? [] : ["the proposed API, as C# signatures"]),
      ...(proseOf(document, "description").length >= 80 ? [] : ["a concrete scenario that needs it"]),
    ],
    notes:
      surface.length > 0
        ? [
            `The surface has ${plural(surface.length, "public declaration")}, and the report ${workaround ? "speaks of" : "does not say"} what is done today.`,
          ]
        : [],
  };
}

function assessSlowdown(document: Document): Partial<Assessment> {
  const text = `${document.title}\n${proseOf(document)}`;
  // The autofiler's rows: benchmark, baseline, test, and their ratio.
  const rows = [...text.matchAll(/\d (?:ns|μs|ms|secs?) \| [\d.,]+ (?:ns|μs|ms|secs?) \| ([\d.]+)/g)].map((match) =>
    Number(match[1]),
  );
  const stated = [...text.matchAll(/\b(\d{1,5}(?:\.\d+)?) ?(x|times|%) (?:slower|regression|slowdown|longer)/gi)].map(
    ([, size, unit]) => (unit === "%" ? 1 + Number(size) / 100 : Number(size)),
  );
  const ratio = [...rows, ...stated].reduce((worst, next) => Math.max(worst, next), 0) || undefined;
  const measured = ratio !== undefined || blocksOf(document).length > 0 || /\d ?(ns|[uμ]s|ms|s|sec\w*|%)\b/.test(text);
  const count = rows.length > 0 ? ` in ${plural(rows.length, "benchmark")}` : "";
  return {
    ratio,
    missing: measured ? [] : ["a benchmark, with its results on both versions"],
    notes: ratio
      ? [
          `It reports up to ${ratio.toFixed(2)} times the time${count}. That was not measured here, nor how common the path is.`,
        ]
      : [],
  };
}

function kindOfWish(title: string): string {
  if (/\b(perf\w*|fast\w*|speed|optimi[sz]|allocat|vectori[sz]|reduce)/i.test(title))
    return "more speed or less memory";
  if (/\b(messages?|logs?|logging|diagnos|warnings?|trac(e|ing))\b/i.test(title)) return "better diagnostics";
  if (/\b(tests?|ci|build|infra\w*|pipeline|refactor|clean ?up)\b/i.test(title))
    return "a change to the build, the tests or the code's structure";
  return "new behaviour";
}
