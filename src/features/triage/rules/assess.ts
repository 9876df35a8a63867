// What a report of each type should hold, and what this one lacks.

import { listed, plural, quote } from "../../../platform/support/text.js";
import { isTrace } from "../../../report/claims/traces.js";
import { blocksOf, type Document, isCSharpTag, proseOf } from "../../../report/document.js";
import { isProposal } from "../../../report/kind.js";
import { readVersions } from "../../../report/versions.js";
import type { ReproEvidence } from "../../repro/index.js";
import { storyOf } from "../../repro/index.js";
import type { Assessment, IssueType } from "../evidence.js";
import { pastedCause } from "./cause.js";
import { assessSlowdown, claimsSlowdown } from "./slowdown.js";
import { assessWish } from "./wish.js";

// A build's error, a source file, a native function or a test: each gives a maintainer somewhere to start.
const LEAD =
  /\wException\b|\b(?:error|warning) [A-Z]{1,8}\d{3,4}\b|\w\.(?:cs|cpp|c|h|targets|props|csproj|cmd|sh)\b|`\w+(?:_|::)\w+|#\d{3,}/;
const OWN_WORK = /\b(tests?|ci|build|pipeline)\b/i;
// Only the framework's own source and tests have these, so the block is a quotation and not a repro.
const INTERNAL = /^(SR|ThrowHelper|Interop|PlatformDetection|ActiveIssue|Conditional(Fact|Theory)|AssertExtensions)$/;

export function assess(type: IssueType, document: Document, body: string, repro: ReproEvidence | null): Assessment {
  const reproQuality = qualityOf(document, repro);
  const asWish = (): Partial<Assessment> => ({ wish: assessWish(document, body) });
  const assessors: Partial<Record<IssueType, () => Partial<Assessment>>> = {
    bug: () => {
      const notes = repro?.frames.length ? [] : [pastedCause(body, repro?.packageComparison?.id) ?? []].flat();
      // A stack in the framework is enough to start from, whether or not the code builds.
      const traced = notes.length > 0 && repro?.status === "build-failed";
      return { missing: traced ? [] : missingFromBug(document, repro, reproQuality), notes };
    },
    "api-suggestion": () => (asksForApi(document) ? assessProposal(document) : asWish()),
    performance: () =>
      claimsSlowdown(document) ? assessSlowdown(document) : { wish: assessWish(document, body, "performance") },
    enhancement: asWish,
  };
  return { reproQuality, missing: [], notes: [], wish: null, ...assessors[type]?.() };
}

/** Repositories label other wishes so too. An analyzer, for one, has no signatures to ask for. */
function asksForApi(document: Document): boolean {
  if (/\banaly[sz]er\b/i.test(document.title)) return false;
  return isProposal(document) || /\b(apis?|overloads?|expose)\b/i.test(document.title) || surfaceOf(document) > 0;
}

/** Roughly: the lines that begin with `public` or `protected`, in the proposal or else the first block with any. */
function surfaceOf(document: Document): number {
  const blocks = blocksOf(document);
  const sizes = [...blocks.filter(({ section }) => section === "proposal"), ...blocks].map(({ language, text }) => {
    const declared = text.split("\n").filter((line) => /^\+?\s*(public|protected)\b/.test(line));
    // In a diff, the other lines are what exists.
    return declared.filter((line) => language !== "diff" || line.startsWith("+")).length;
  });
  return sizes.find((size) => size > 0) ?? 0;
}

function hasCode(document: Document): boolean {
  return blocksOf(document).some(
    ({ language, text }) => !isTrace(text) && (isCSharpTag(language) || /;\s*$/m.test(text)),
  );
}

function qualityOf(document: Document, repro: ReproEvidence | null): Assessment["reproQuality"] {
  if (
    repro?.verdict === "reproduced" ||
    (repro?.status === "ran" && [...repro.runs, ...storyOf(repro).runs].some(({ standing }) => standing !== "unknown"))
  )
    return "good";
  const steps = proseOf(document, "repro").length > 40 || blocksOf(document).some(({ section }) => section === "repro");
  return steps || hasCode(document) || repro?.linked ? "weak" : "none";
}

function missingFromBug(
  document: Document,
  repro: ReproEvidence | null,
  quality: Assessment["reproQuality"],
): string[] {
  if (repro?.verdict === "reproduced" || repro?.libraryUnavailable) return [];
  const version = missingVersion(document, repro);
  if (repro?.verdict === "not-reproduced")
    return ["what differs between your set-up and a plain console app on Linux", ...version];
  const names = repro?.undefinedNames ?? [];
  if (names.length > 0 && !names.some((name) => INTERNAL.test(name))) {
    const whole = "a complete program, since the code uses many names that it does not define";
    return [names.length > 4 ? whole : `the code that defines ${listed(names.map((name) => quote(name)))}`, ...version];
  }
  const hasLead = blocksOf(document).length > 0 || document.links.length > 0 || LEAD.test(proseOf(document));
  if (quality !== "none" || hasLead) return [];
  const stated = document.parts.some(({ section }) => section === "expected" || section === "actual");
  return [
    OWN_WORK.test(document.title) ? "the command that fails, and its log" : "a small C# program that shows the problem",
    ...(stated ? [] : ["what you expected, and what happened instead"]),
    ...version,
  ];
}

function missingVersion(document: Document, repro: ReproEvidence | null): string[] {
  const { id = "", subject } = repro?.packageComparison ?? {};
  if (subject)
    return subject.reported.length === 0 && subject.newest ? [`the version of ${quote(id)} that you use`] : [];
  return readVersions(document).failing.length === 0 ? ["the output of `dotnet --info`"] : [];
}

function assessProposal(document: Document): Partial<Assessment> {
  const surface = surfaceOf(document);
  const sketched = hasCode(document) || blocksOf(document).some(({ section }) => section === "proposal");
  const workaround = /\b(work-?around|today|currently|at the moment|right now|ha(ve|d) to)\b/i.test(proseOf(document));
  const size = surface <= 4 ? "small" : surface <= 15 ? "of medium size" : "large";
  return {
    missing: [
      ...(sketched || surface > 0 ? [] : ["the proposed API, as C# signatures"]),
      ...(proseOf(document, "description").length >= 80 ? [] : ["a concrete scenario that needs it"]),
    ],
    notes: [
      ...(surface > 0 ? [`The surface is ${size}: about ${plural(surface, "public declaration")}.`] : []),
      ...(workaround ? [] : ["It names no workaround."]),
    ],
  };
}
