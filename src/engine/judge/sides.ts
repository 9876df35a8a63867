// Holds a run against the expectations of both roles, and says which of them it shows.
import type { Check, Claim, ClaimRole, Expectation } from "../../report/claims/expectation.js";
import { concreteOf, isConcrete, isFailure, ofRole, opposite } from "../../report/claims/expectation.js";
import { match } from "./matchers/index.js";
import type { Match, Matched } from "./matchers/match.js";
import { DETAIL } from "./matchers/match.js";
import type { SeenRun } from "./seen.js";

export interface Held {
  expectation: Expectation;
  match: Match;
}

export interface Hit extends Held {
  match: Matched;
}

export type Sides = Record<ClaimRole, Held[]>;

export function hold(claim: Claim, run: SeenRun): Sides {
  const of = (role: ClaimRole): Held[] => {
    const rivals = concreteOf(claim, opposite(role)).map(({ check }) => check);
    return ofRole(claim, role).map((expectation) => ({ expectation, match: match(expectation.check, run, rivals) }));
  };
  return { actual: of("actual"), expected: of("expected") };
}

/** Those that are concrete by their own words, and pass a test. */
export function concrete(held: Held[], test: (check: Check) => boolean = () => true): Held[] {
  return held.filter(({ expectation }) => isConcrete(expectation) && test(expectation.check));
}

export function isMismatch({ match }: Held): boolean {
  return match.fit === "mismatch";
}

/** The matches that can decide, best first. */
function hitsOf(held: Held[]): Hit[] {
  const hits = held.filter(
    (one): one is Hit =>
      one.match.fit === "match" &&
      (one.expectation.strength === "concrete" || one.expectation.check.kind === "diagnoses"),
  );
  const failures = concrete(held, (check) => isFailure(check) && check.kind !== "hangs");
  const failsOtherwise =
    failures.length > 0 && !failures.some(({ match }) => match.fit === "match") && failures.some(isMismatch);
  // Beside a failure that is not there, a value or a phrase is only what led up to it.
  const isBeside = ({ expectation: { check }, match }: Hit): boolean =>
    failsOtherwise && !(check.kind === "prints" && match.detail > DETAIL.part);
  return hits.filter((hit) => !isBeside(hit)).sort((a, b) => b.match.detail - a.match.detail);
}

function placeOf({ expectation: { check } }: Held): string | undefined {
  return check.kind === "value" && check.place ? JSON.stringify(check.place) : undefined;
}

/** Each role's hits, less those that the other role's account for. */
export function shownBy(sides: Sides): Record<ClaimRole, Hit[]> {
  // Where a line's comment gives both roles, the comments on other lines describe cases that work.
  const disputed = sides.actual
    .map(placeOf)
    .filter((place) => place !== undefined && sides.expected.some((other) => placeOf(other) === place));
  const counts = (hit: Hit): boolean =>
    disputed.length === 0 || placeOf(hit) === undefined || disputed.includes(placeOf(hit));
  const [actual = [], expected = []] = [sides.actual, sides.expected].map((held) => hitsOf(held).filter(counts));
  const isElsewhere = (hit: Hit): boolean =>
    placeOf(hit) !== undefined &&
    actual.some((other) => placeOf(other) !== undefined && placeOf(other) !== placeOf(hit));
  return {
    actual: actual.filter((hit) => !expected.some((other) => outweighs(other, hit))),
    expected: expected.filter((hit) => !isElsewhere(hit) && !actual.some((other) => outweighs(other, hit))),
  };
}

/** Whether one match is all of another and more, so that the other matched only as a part of it. */
function outweighs({ match: one, expectation }: Hit, { match: other, expectation: rival }: Hit): boolean {
  if (one.text === undefined && other.text === undefined)
    return one.detail > other.detail && (one.what === other.what || other.detail === DETAIL.part);
  // A run that ends in the reported failure may print what is expected on its way there.
  if (one.text === undefined)
    return expectation.role === "actual" && isFailure(expectation.check) && one.detail > DETAIL.part;
  if (other.text === undefined) return rival.check.kind === "exits" && rival.check.code === 0;
  if (one.text === other.text || other.detail === DETAIL.whole) return false;
  const lines = one.text.split("\n");
  return (
    one.detail === DETAIL.whole ||
    one.text.includes(other.text) ||
    other.text.split("\n").every((line) => lines.includes(line))
  );
}
