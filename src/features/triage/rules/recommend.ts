// KEEP, CLOSE or NEEDS INFO, and a reply for a maintainer to paste. It only ever recommends.
import { executed } from "../../../engine/observation.js";
import { issueRef, listed, quote } from "../../../platform/support/text.js";
import { changedSince, storyOf } from "../../repro/index.js";
import type { Assessment, TriageEvidence } from "../evidence.js";
import { intentOf } from "./intent.js";

type Advice = Pick<TriageEvidence, "recommendation" | "confidence" | "priority" | "reason" | "reply">;
type Facts = Pick<TriageEvidence, "type" | "belongsIn" | "similar" | "duplicateOf" | "safety" | "repro"> &
  Assessment & { title: string; isCopy: boolean };

const SIGNIFICANT_SLOWDOWN = { commonPath: 1.2, other: 1.5 };
const GRAVE = /\b(data (loss|corruption)|corrupt(s|ed|ion)|crash(es)?|segfault|sigsegv|regression)\b/i;

function keep(
  priority: Advice["priority"],
  confidence: Advice["confidence"],
  reason: string,
  reply: string | null = null,
): Advice {
  return { recommendation: "keep", priority, confidence, reason, reply };
}

function close(confidence: Advice["confidence"], reason: string, reply: string | null): Advice {
  return { recommendation: "close", priority: "low", confidence, reason, reply };
}

export function recommend(facts: Facts): Advice {
  const { type, safety, duplicateOf, repro, missing } = facts;
  if (safety.some(({ kind }) => kind === "vulnerability")) {
    return keep(
      "high",
      "low",
      "It may be a vulnerability, so it was not analysed.",
      "If this is a security problem, please report it privately, as this repository's security policy describes, and remove the details from here.",
    );
  }
  if (safety.some(({ kind }) => kind === "hostile-code"))
    return keep("normal", "low", "A person should read the code before anyone runs it.");
  if (type === "spam") return close("medium", "It reads like advertising.", null);
  if (facts.belongsIn) {
    return close(
      "medium",
      `It seems to belong in ${facts.belongsIn}: transfer it.`,
      `Thanks for the report. This part of .NET is developed in ${facts.belongsIn}, so we are moving the issue there.`,
    );
  }
  if (duplicateOf !== null) {
    const original = facts.similar.find(({ number }) => number === duplicateOf);
    const proven = original?.sameFailure;
    const why = proven ? "both repros fail in the same way on the same versions" : "the two say nearly the same";
    const isLive = repro?.verdict === "reproduced" && storyOf(repro).runs.at(-1)?.standing === "bad";
    // Closing it in favour of a closed issue would leave a live bug with no open one.
    if (isLive && original?.open === false)
      return keep(
        "normal",
        "medium",
        `It looks like ${issueRef(duplicateOf)}, which is closed, but it still happens on the newest version.`,
      );
    if (!proven && !facts.isCopy)
      return keep(
        "low",
        "low",
        `It may be a duplicate of ${issueRef(duplicateOf)}: ${why}. Compare them before closing it.`,
      );
    return close(
      proven ? "high" : "medium",
      `It looks like a duplicate of ${issueRef(duplicateOf)}: ${why}.`,
      `Thanks for the report. This looks like the same problem as #${duplicateOf}, so let's keep the discussion there. If you see a difference, please tell us.`,
    );
  }
  if (repro?.verdict === "reproduced" && type !== "question") return forReproduced(facts, repro);
  if (missing.length > 0) {
    const tried = repro?.verdict === "not-reproduced" ? `We could not reproduce it. ${repro.reason} ` : "";
    const reply = `Thanks for the report. ${tried}Could you add:\n\n${missing.map((item) => `- ${item}`).join("\n")}`;
    return {
      recommendation: "needs-info",
      priority: "normal",
      // A fragment that does not build may still tell a person enough.
      confidence: repro?.verdict === "not-reproduced" ? "high" : repro?.status === "build-failed" ? "low" : "medium",
      reason: `Ask for ${missing.join("; ")}.`,
      reply,
    };
  }
  if (type === "question") return forQuestion(facts);
  if (facts.wish) return forWish(facts.wish);
  if (type === "performance") {
    const significant = (facts.ratio ?? 0) >= SIGNIFICANT_SLOWDOWN[facts.commonPath ? "commonPath" : "other"];
    return keep(significant ? "high" : "normal", "low", "The slowdown has yet to be confirmed.");
  }
  if (type === "bug") {
    const reason =
      repro?.status === "ran" ? "The run neither confirms it nor rules it out." : "No run has confirmed it.";
    const grave = GRAVE.exec(facts.title)?.[0].toLowerCase();
    return grave ? keep("high", "low", `The title says "${grave}". ${reason}`) : keep("normal", "low", reason);
  }
  if (type === "api-suggestion") return keep("normal", "medium", "It has a surface and a scenario.");
  return keep("low", "low", "It is about the documentation.");
}

function forWish({ feasibility, cost }: NonNullable<Facts["wish"]>): Advice {
  return feasibility === "likely" && cost === "small"
    ? keep("normal", "low", "It looks cheap, and may suit a contributor.")
    : keep("low", "low", "Whether it is worth the cost is for the area's owners.");
}

function forReproduced({ title }: Facts, repro: NonNullable<Facts["repro"]>): Advice {
  const { switches } = repro;
  const { library, regression, fixedIn, fixedOn, failsOn, runs } = storyOf(repro);
  if (fixedOn) {
    return keep(
      "normal",
      "medium",
      `It is fixed on ${quote(fixedOn)}. Close it with the next release.`,
      `Thanks for the report. We can reproduce it, and it no longer happens on ${quote(fixedOn)}, so the next release should have the fix.`,
    );
  }
  if (failsOn && runs.at(-1)?.standing === "good")
    return keep(
      "high",
      "high",
      `It happens on ${quote(failsOn)}, and not in ${runs.at(-1)?.version}.`,
      "Thanks for the report. We can reproduce it.",
    );
  const newest = runs.findLast(executed);
  if (fixedIn && (failsOn || newest?.standing !== "good")) {
    const since = failsOn ? `it happens again on ${quote(failsOn)}` : `${newest?.version} does something else again`;
    return keep(
      "normal",
      "medium",
      `It was fixed in ${fixedIn}, but ${since}.`,
      "Thanks for the report. We can reproduce it.",
    );
  }
  if (fixedIn) {
    return close(
      "medium",
      `It is fixed in ${fixedIn}. Keep it only for a backport.`,
      `Thanks for the report. We can reproduce it on earlier versions, and it no longer happens from ${fixedIn} on. Could you try that version?`,
    );
  }
  const began = regression ? ` It works on ${regression.lastGood} and first fails on ${regression.firstBad}.` : "";
  const reply = `Thanks for the report. We can reproduce it.${began}`;
  const intent = intentOf(repro);
  if (intent?.intended) {
    const meant = `${reply} The exception suggests that this change was made on purpose.`;
    return keep("normal", "medium", `The change looks intended: ${intent.why}.`, meant);
  }
  if (switches.some(({ name, cures }) => cures && name.includes("=")))
    return keep("high", "high", "A JIT switch makes it go away, which points at wrong code.", reply);
  if (regression) {
    const doubt = intent
      ? `and does not look intended: ${intent.why}`
      : library
        ? "unless the change was meant"
        : "unless the release lists it as a breaking change";
    return keep("high", "high", `It is a regression, ${doubt}.`, reply);
  }
  if (
    runs.some(
      ({ outcome, standing, detail }) => outcome === "crash" && standing === "bad" && !detail?.includes("Assertion"),
    )
  )
    return keep("high", "high", "It takes the process down.", reply);
  const since = changedSince(runs, fixedIn)?.version;
  if (since) {
    const question = `Thanks for the report. We can reproduce it, and from ${since} on it behaves differently. Is that version's result the one that you expect?`;
    return keep("normal", "medium", `Check whether what ${since} does is right. If so, it is fixed.`, question);
  }
  return keep(
    /\b(data loss|corrupt)/i.test(title) ? "high" : "normal",
    intent ? "high" : "medium",
    intent
      ? `It does not look intended: ${intent.why}.`
      : "The behaviour is real. Whether it is intended is for a maintainer.",
    reply,
  );
}

function forQuestion({ similar }: Facts): Advice {
  const answers = similar
    .filter(({ relation }) => relation !== "none")
    .toSorted((a, b) => Number(a.open) - Number(b.open))
    .slice(0, 3);
  if (answers.length === 0) return keep("low", "low", "No earlier issue was found that answers it.");
  const reply = `Thanks for asking. These earlier issues may answer it:\n\n${answers.map(({ number }) => `- #${number}`).join("\n")}`;
  return keep("low", "medium", `${listed(answers.map(({ number }) => issueRef(number)))} may answer it.`, reply);
}
