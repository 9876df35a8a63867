import { STATUS_CODES } from "node:http";
import type { Check } from "../../../report/claims/expectation.js";
import type { SeenRun } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { MISMATCH, UNKNOWN } from "./match.js";
import { matchValue, squash } from "./value.js";

/** A program prints a status as its number or as its name in `HttpStatusCode`. */
export function matchResponds({ status }: CheckOf<"responds">, run: SeenRun, rivals: Check[]): Match {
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
