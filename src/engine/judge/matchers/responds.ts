import { STATUS_CODES } from "node:http";
import { quote } from "../../../platform/support/text.js";
import type { Check } from "../../../report/claims/expectation.js";
import type { SeenRun } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";
import { matchValue, squash } from "./value.js";

/** A program that is its own client prints a status as its number or as its name in `HttpStatusCode`. */
export function matchResponds({ status }: CheckOf<"responds">, run: SeenRun, rivals: Check[]): Match {
  const { responses } = run.observation;
  const same = responses?.find((response) => response.status === status);
  // Among several requests, one that works is usually there for contrast.
  if (same)
    return matched(
      `answers ${quote(same.request)} with ${status}`,
      status < 300 && responses?.some((other) => other.status !== status) ? DETAIL.part : DETAIL.kind,
    );
  if (responses) return MISMATCH;
  const others = rivals.map(
    (rival): Check => (rival.kind === "responds" ? { kind: "value", text: `${rival.status}` } : rival),
  );
  const matches = [`${status}`, ...(STATUS_CODES[status] ? [squash(STATUS_CODES[status])] : [])].map((text) =>
    matchValue({ kind: "value", text }, run, others),
  );
  return (
    matches.find(({ fit }) => fit === "match") ?? (matches.every(({ fit }) => fit === "mismatch") ? MISMATCH : UNKNOWN)
  );
}
