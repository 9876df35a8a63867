// One matcher for each kind of check.
import type { Check } from "../../../report/claims/expectation.js";
import type { SeenRun } from "../seen.js";
import { matchAssertion } from "./assertion.js";
import { matchDiagnoses } from "./diagnoses.js";
import { matchCrashes, matchExits, matchHangs, matchSucceeds } from "./ending.js";
import type { CheckOf, Match, Matcher } from "./match.js";
import { matchMentions } from "./mentions.js";
import { matchPrints } from "./prints.js";
import { matchResponds } from "./responds.js";
import { matchThrows } from "./throws.js";
import { matchValue } from "./value.js";

const MATCHERS: { [Kind in Check["kind"]]: Matcher<Kind> } = {
  throws: matchThrows,
  prints: matchPrints,
  value: matchValue,
  mentions: matchMentions,
  diagnoses: matchDiagnoses,
  crashes: matchCrashes,
  exits: matchExits,
  responds: matchResponds,
  "fails-assertion": matchAssertion,
  hangs: matchHangs,
  succeeds: matchSucceeds,
};

export function match<Kind extends Check["kind"]>(check: CheckOf<Kind>, run: SeenRun, rivals: Check[] = []): Match {
  const matcher: Matcher<Kind> = MATCHERS[check.kind as Kind];
  return matcher(check, run, rivals);
}
