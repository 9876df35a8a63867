// Reasons why a run that went well does not show that the bug is absent.
import { quote } from "../../platform/support/text.js";
import { concreteOf, ofRole } from "../../report/claims/expectation.js";
import { withoutFrames } from "../../report/claims/traces.js";
import { settingsOf, uses } from "../model.js";
import type { Case } from "./case.js";
import { assertionsOf } from "./matchers/assertion.js";

const OWN_APPLICATION = /\b(?:our|my) (?!(?:code|repro|sample|example|snippet|program|test)\b)/i;

/** Each completes "…, but". */
export function doubtsAbout(report: Case): string[] {
  const { draft, circumstances, claim } = report;
  const { workload } = draft;
  const prose = withoutFrames(
    ofRole(claim, "actual")
      .filter(({ source }) => source === "stated")
      .map(({ quote }) => quote)
      .join("\n"),
  );
  const uncalled = [...prose.matchAll(/\.([A-Z]\w+)(?:<[^<>]*>)?\(/g)]
    .map((match) => match[1] ?? "")
    .find((name) => !uses(workload, name));
  const unpinned = workload.packages.find(({ version }) => !version);
  const usesLocalTime =
    uses(workload, "DateTime", "DateTimeOffset", "TimeZoneInfo") &&
    /\b(Now|Today|Local|Kind|Offset|Parse\w*|To(Universal|Local|File)Time|(Des|S)erialize\w*|Convert\w*|new DateTimeOffset)\b/.test(
      workload.source,
    );
  const complaints = concreteOf(claim, "actual");
  const doubts: [unknown, string][] = [
    [circumstances.intermittent, "the report says that it does not fail every time"],
    [circumstances.mentionsResources, "the failure depends on how much memory or how many handles the machine allows"],
    [
      !workload.env.TZ && (circumstances.mentionsTimeZone || usesLocalTime),
      "the machine's time zone may matter, and here it is UTC",
    ],
    [
      !workload.env.LANG && circumstances.mentionsCulture,
      "the machine's culture may matter, and here it is the invariant one",
    ],
    [
      circumstances.mentionsGenerator &&
        !settingsOf(workload, report).configurationGenerator &&
        !uses(workload, "partial"),
      "the report is about a generator that this code does not use",
    ],
    [
      complaints.some(({ check }) => check.kind === "fails-assertion") && assertionsOf(draft).length === 0,
      "the assertion is not in this code, and may need a Debug build of the runtime",
    ],
    [
      complaints.length > 0 &&
        complaints.every(
          ({ check, quote }) => ["hangs", "crashes"].includes(check.kind) && OWN_APPLICATION.test(quote),
        ),
      "the report tells of a failure in the reporter's own application, and this code may show only its cause",
    ],
    [!workload.builder && draft.outline.calls.length === 0 && !uses(workload, "new"), "the code calls nothing"],
    [unpinned, `the report does not say which version of ${quote(unpinned?.id ?? "")} it used`],
    [uncalled, `the report speaks of ${quote(uncalled ?? "")}, which this code does not call`],
  ];
  return [...doubts.filter(([holds]) => holds).map(([, doubt]) => doubt), ...draft.doubts];
}
