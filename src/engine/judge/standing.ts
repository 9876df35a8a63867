// Is one run bad, good or neither?

import { firstLine, quote } from "../../platform/support/text.js";
import { type Expectation, namesFailure, namesResult, saysAnything } from "../../report/claims/expectation.js";
import { PROGRAM_FILE, uses } from "../model.js";
import type { Observation } from "../observation.js";
import { bad, type Case, good, type Judgement, unknown } from "./case.js";
import {
  exceptionsOf,
  isAssertion,
  isSelfThrown,
  matchExceptions,
  NO_MATCH,
  quotesOutput,
  SAME,
  shortName,
} from "./exceptions.js";
import { matchOutput } from "./output.js";
import { ownFault } from "./own-faults.js";

const FATAL = /^(StackOverflow|AccessViolation|ExecutionEngine)Exception$/;
const NO_CLAIM = "ends normally, and the report states no exact result to compare its output with";

export function hasAssertions({ draft }: Case): boolean {
  return draft.outline.calls.some(({ receiver, name }) => /Assert$/.test(receiver) || /^(Assert$|Should)/.test(name));
}

export function judgeRun(observation: Observation, report: Case): Judgement {
  const { claim, draft } = report;
  if (observation.outcome === "cannot-run") return unknown(observation.detail ?? "cannot run here");
  const built = judgeBuild(observation, claim.actual);
  if (built?.standing === "bad") return built;
  if (observation.outcome === "build-error") return unknown("does not build");
  if (draft.workload.driver === "build") return built ?? unknown("builds, and has nothing to run");
  const fault = ownFault(observation, draft.workload, claim.actual.text);
  if (fault) return unknown(fault);
  if (observation.outcome === "ok") return built ?? judgeCleanEnd(observation, report);
  if (observation.outcome === "exception") return judgeException(observation, report);
  if (observation.outcome === "crash") return judgeCrash(observation, report);
  return judgeLimit(observation, report);
}

function judgeBuild({ diagnostics }: Observation, actual: Expectation): Judgement | undefined {
  if (actual.diagnostics.length === 0 && !actual.failsBuild) return undefined;
  // An unknown name in the snippet itself means that part of it is missing.
  const real = diagnostics.filter(
    ({ id, file }) => file !== PROGRAM_FILE || !/^CS(0103|0246|0234|0117|1061|100\d|1513|5001)$/.test(id),
  );
  const same = real.find(({ id }) => actual.diagnostics.includes(id));
  if (same) return bad(`gets the reported ${same.severity} ${same.id}`);
  const own = diagnostics.some(
    ({ id, file, severity }) => severity === "error" && file === PROGRAM_FILE && id.startsWith("CS"),
  );
  const generated = own ? undefined : real.find(({ severity, file }) => severity === "error" && file.endsWith(".g.cs"));
  if (generated && actual.diagnostics.length === 0)
    return bad(`fails to build in generated code (${generated.id})`, false);
  // Analyzers and MSBuild are not run, so a clean build does not rule the report out.
  return namesFailure(actual) || namesResult(actual)
    ? undefined
    : good("builds without the reported diagnostic", false);
}

function byException(observation: Observation, { claim: { actual, expected }, draft }: Case): Judgement | undefined {
  const [asReported, asWanted] = [
    matchExceptions(observation, actual, draft.workload),
    matchExceptions(observation, expected, draft.workload),
  ];
  const type = quote(
    exceptionsOf(observation).find(({ type }) => actual.text.includes(type))?.type ??
      exceptionsOf(observation)[0]?.type ??
      "",
  );
  if (asReported > asWanted)
    return bad(`throws ${type}, as reported`, asReported >= SAME || actual.exceptions.length > 0);
  if (asWanted > asReported) return good(`throws the expected ${type}`, asWanted >= SAME || !namesFailure(actual));
  return asReported > NO_MATCH
    ? unknown(`throws ${type}, which the report names as both expected and actual`)
    : undefined;
}

function judgeException(observation: Observation, report: Case): Judgement {
  const { actual, expected } = report.claim;
  const matched = byException(observation, report);
  const failsTest = report.draft.workload.driver === "tests" && hasAssertions(report) && actual.exceptions.length === 0;
  if (actual.inferred && !failsTest && !isAssertion(observation) && isSelfThrown(observation, report.draft.workload)) {
    return unknown("throws an exception of its own, and the report's complaint is about something else");
  }
  if (matched) return matched;
  if (isAssertion(observation)) return judgeAssertion(observation, report);
  const type = quote(shortName(observation.exception?.type ?? ""));
  const vague = actual.exceptions.length === 0 && actual.frames.length === 0;
  if (vague && (actual.throws || actual.crashes || actual.failsAssertion) && !expected.throws) {
    return bad(`throws ${type}; the report says that it fails, and names no exception`, false);
  }
  if (failsTest && !expected.throws) return bad(`fails its test with ${type}`, false);
  const printed = matchOutput(observation.output, report.claim);
  if (printed?.standing === "bad" && !namesFailure(actual)) return printed;
  if (expected.throws && expected.exceptions.length === 0 && !namesFailure(actual))
    return good(`throws ${type}`, false);
  return unknown(
    saysAnything(actual)
      ? `throws ${type}, which is not what the report describes`
      : `throws ${type}, and the report does not say what it saw`,
  );
}

/** An assertion is the reporter's own statement of what should hold. */
function judgeAssertion(observation: Observation, { claim: { actual } }: Case): Judgement {
  const named = actual.exceptions.filter(({ type }) => !/Assert|Xunit|^(Equal|True|False)Exception/.test(type));
  const inMessage = named.some(({ type }) => observation.exception?.message.includes(type));
  if (named.length > 0 && !inMessage && !actual.failsAssertion)
    return unknown("fails an assertion, where the report names an exception");
  return bad("fails its assertion", actual.failsAssertion || inMessage);
}

function judgeCrash(observation: Observation, report: Case): Judgement {
  if (isAssertion(observation)) return judgeAssertion(observation, report);
  const { actual } = report.claim;
  const detail = observation.detail ?? "";
  const what = quote(firstLine(detail));
  const overflow = detail.startsWith("Stack overflow");
  const saysOverflow =
    /stack ?overflow|infinite(ly)? recurs/i.test(actual.text) ||
    actual.exceptions.some(({ type }) => type === "StackOverflowException");
  // A debugger calls any fatal error by one of these names, where the runtime itself names none.
  const nameless = !overflow && !detail.includes("Exception");
  const named = actual.exceptions.some(({ type }) => (FATAL.test(type) && nameless) || detail.includes(type));
  if (overflow && saysOverflow) return bad("overflows the stack, as reported");
  if (!saysOverflow && (named || (actual.crashes && actual.exceptions.length === 0)))
    return bad(`crashes with ${what}, as reported`, named);
  return unknown(`crashes with ${what}, which is not what the report describes`);
}

function judgeLimit(observation: Observation, report: Case): Judgement {
  const { claim, draft, circumstances } = report;
  const { actual, expected } = claim;
  const printed = byException(observation, report) ?? matchOutput(observation.output, claim);
  if (observation.outcome === "out-of-memory") return unknown("reaches the sandbox's memory limit");
  if (printed?.standing === "bad") return printed;
  if (observation.outcome !== "timeout" && observation.outcome !== "output-limit")
    return unknown(`reaches the sandbox's ${observation.outcome.replace("-", " ")}`);
  // A server or an endless loop runs on whether or not there is a bug.
  const endless = /while\s*\(\s*true\s*\)|for\s*\(\s*;\s*;\s*\)|Timeout\.Infinite|(Delay|Sleep)\(-1\)/.test(
    draft.workload.source,
  );
  const serves =
    uses(draft.workload, "Host", "WebApplication", "HostBuilder") && uses(draft.workload, "Run", "RunAsync");
  // So a hang counts only where the report states it outright.
  const stated =
    !actual.inferred || !(endless || circumstances.mentionsResources || circumstances.elsewhere.includes("a debugger"));
  if (actual.hangs && !expected.hangs && !serves && stated) return bad("does not end, as reported", !endless);
  if (expected.hangs && namesFailure(actual)) return good("keeps running without the failure", false);
  return unknown(observation.outcome === "timeout" ? "is still running at the time limit" : "prints without end");
}

function judgeCleanEnd(observation: Observation, report: Case): Judgement {
  const { claim, draft } = report;
  const { actual, expected } = claim;
  const caught = exceptionsOf(observation);
  const printed = byException(observation, report) ?? matchOutput(observation.output, claim);
  if (printed?.standing === "good" && namesFailure(actual) && caught.length === 0) return { ...printed, sure: true };
  if (printed) return printed;
  if (caught.length > 0)
    return unknown(`prints ${quote(caught[0]?.type ?? "")}, which is not what the report describes`);
  if (!actual.inferred && (actual.outputs.length === 0 || expected.outputs.length === 0)) {
    const literals = draft.outline.strings.join("\n");
    const repeated =
      quotesOutput(observation, actual, expected, literals) && !quotesOutput(observation, expected, actual, literals);
    if (repeated && actual.outputs.every((block) => !block.includes("\n"))) return bad("prints what the report quotes");
  }
  const mayHide = uses(draft.workload, "catch", "Throws", "ThrowsAsync", "ThrowsException");

  if (namesFailure(actual)) {
    if (mayHide && !actual.hangs && !actual.crashes && !actual.failsAssertion)
      return good("ends normally, though it catches exceptions", false);
    const wantsMore = namesResult(expected) && draft.workload.driver === "console" && !hasAssertions(report);
    return actual.inferred
      ? good("ends normally", false)
      : good("ends without the reported failure", !wantsMore && !namesFailure(expected));
  }
  const wantsException = expected.exceptions.length > 0 || expected.throws;
  if (wantsException && !mayHide && actual.outputs.length === 0 && !hasAssertions(report)) {
    return bad("ends without the expected exception", actual.succeeds);
  }
  if (hasAssertions(report) && observation.output.trim() !== "No test ran.")
    return good("passes its assertions", !saysAnything(actual) && !mayHide && actual.text === "");
  if (namesResult(actual) && !namesResult(expected) && observation.output.trim() !== "")
    return good("does not print the reported output", false);
  if (observation.output.trim() === "")
    return unknown("ends normally and prints nothing, so there is no result to compare");
  return unknown(
    namesResult(actual) || namesResult(expected)
      ? "prints something that cannot be matched to the expected or the actual result"
      : NO_CLAIM,
  );
}
