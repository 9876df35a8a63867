// What a proposal breaks: calls that resolve to another member, and implementations that no longer load.
import { plural, quote, unique } from "../../../platform/support/text.js";
import { type Finding, note, warning } from "../finding.js";
import type { Calls, Sketch } from "../host.js";
import { some } from "../wording.js";
import { nameOf } from "./rule.js";

type CallChange = Calls["changes"][number];

const MAX_BREAKS = 10;

/** One finding for each changed call in a test. Other calls that change in the same way share one. */
export function sourceBreaks({ changes }: Calls): Finding[] {
  const kindOf = (change: CallChange): string =>
    change.origin === "tests"
      ? change.place
      : [
          isMild(change) ? change.form : change.member.split(/[<(]/)[0],
          change.was.split(/[.(]/)[0],
          change.error?.id,
        ].join();
  const groups = new Map<string, CallChange[]>();
  for (const change of changes) groups.set(kindOf(change), [...(groups.get(kindOf(change)) ?? []), change]);
  const findings = [...groups.values()].flatMap((group) => {
    const [first] = group;
    return first ? [describe(first, unique(group.map(({ member }) => member)).length - 1)] : [];
  });
  const ordered = findings.toSorted((a, b) => Number(b.severity === "warning") - Number(a.severity === "warning"));
  const more = ordered.length - MAX_BREAKS;
  return [
    ...ordered.slice(0, MAX_BREAKS),
    ...(more > 0 ? [note("source-break", `${more} more calls change in such ways.`)] : []),
  ];
}

/** A change that only gets a note: a new overload is meant to take over calls, and few callers pass a bare null. */
function isMild({ error, sameType, form, origin }: CallChange): boolean {
  return origin !== "tests" && (error ? form === "null" : sameType);
}

function describe(change: CallChange, others: number): Finding {
  const { origin, call, variables, place, member, was, error } = change;
  const where = origin === "tests" ? `At ${quote(place)}, ` : origin === "usage" ? "In the usage example, " : "";
  const subject = `${where}${quote(call, 160)}${variables ? `, given ${quote(variables, 160)},` : ""}`;
  const too = others > 0 ? ` The same goes for ${plural(others, "more proposed member")}.` : "";
  const [now, before] = [quote(member, 200), quote(was, 200)];
  const fate = !error
    ? `binds to ${now} in place of ${before}.`
    : error.id === "CS0121"
      ? `turns ambiguous between ${before} and ${now}.`
      : `binds to ${now} and stops compiling. ${error.id}: ${quote(error.message, 200)}`;
  return (isMild(change) ? note : warning)("source-break", `${subject} ${fate}${too}`);
}

/** The binary breaks of a sketch. Those of a branch come from ApiCompat. */
export function binaryBreaks({ entries, removed }: Sketch): Finding[] {
  const gone = removed.filter(({ stays }) => !stays).map(({ display }) => display);
  const retyped = entries.filter(
    ({ id, changes }) => changes.includes("type") && removed.some((other) => other.id === id),
  );
  const owed = entries.filter((entry) => entry.abstract && !entry.exists && !entry.inNewType && entry.owner !== "");
  return [
    gone.length > 0 &&
      `Removing ${some(gone)} breaks the assemblies that use ${gone.length === 1 ? "it" : "them"}, even where their source still compiles.`,
    retyped.length > 0 &&
      `Changing the type of ${some(retyped.map(({ display }) => display))} breaks the assemblies that use the old one.`,
    owed.length > 0 &&
      `Existing implementations lack ${some(unique(owed.map(nameOf)))}, and would fail to load. A default implementation or a virtual member avoids that.`,
  ].flatMap((message) => (message ? [warning("binary-break", message)] : []));
}
