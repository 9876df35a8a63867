// Which proposed APIs the framework has already, and since when.
import { listed, unique } from "../../../platform/support/text.js";
import { error, type Finding, note, warning } from "../finding.js";
import type { Framework } from "../framework.js";
import type { Member, ProposedApi, Sketch } from "../host.js";
import type { Brief } from "../study.js";
import { some } from "../wording.js";
import { nameOf } from "./rule.js";

export function isType({ kind }: ProposedApi): boolean {
  return kind === "type" || kind === "interface";
}

/** `built` marks a prototype, where every member is proposed and none is shown just for context. */
export async function existsFindings(
  { entries, removed }: Pick<Sketch, "entries" | "removed">,
  { framework, title }: Brief,
  built: boolean,
): Promise<Finding[]> {
  const rewritten = new Set(removed.filter(({ stays }) => stays).map(({ id }) => id));
  const changed = entries.filter(({ id, changes }) => changes.length > 0 || rewritten.has(id));
  const same = entries.filter((entry) => entry.exists && !changed.includes(entry));
  const fresh = entries.filter(({ exists }) => !exists);
  const covered = fresh.flatMap((entry) => {
    const other = entry.neighbours.find((neighbour) => accepts(neighbour, entry));
    return other ? [{ entry, other }] : [];
  });

  // A sketch often repeats existing members for context. One counts as proposed only if it is on a diff's plus line, if
  // the title names it, or if the sketch has nothing new.
  const nothingNew = fresh.length + changed.length + removed.length === 0;
  const members = same.filter((entry) => !isType(entry));
  const isTitled = ({ name }: ProposedApi): boolean =>
    title.split(/\W+/).includes(name) &&
    !entries.some((other) => other.name === name && (isType(other) || !same.includes(other)));
  const claimed =
    nothingNew && members.length === 0
      ? same
      : members.filter((entry) => entry.marked || built || nothingNew || isTitled(entry));
  const repeated = members.filter((entry) => !claimed.includes(entry));
  const findings: Finding[] = [];
  for (const [since, group] of await bySince(claimed, framework))
    findings.push(error("exists", `The framework has ${names(group)} already${since}.`));
  if (repeated.length > 0) {
    const groups = [...(await bySince(repeated, framework))].map(([since, group]) => `${names(group)}${since}`);
    findings.push(note("exists", `Left out of the surface, because the framework has them: ${groups.join("; ")}.`));
  }
  for (const [since, group] of await bySince(
    covered.map(({ other }) => other),
    framework,
  )) {
    const proposed = covered.filter(({ other }) => group.includes(other));
    // An overload that only drops optional parameters may be wanted, for delegates and expression trees.
    const isExact = proposed.every(({ entry, other }) => entry.parameters.length === other.parameters.length);
    const message = `The framework has ${names(group)} already${since}, for the same calls as ${names(proposed.map(({ entry }) => entry))}.`;
    findings.push((isExact ? error : warning)("exists", message));
  }
  const altered = changed.filter(({ changes }) => changes.some((change) => change !== "base types"));
  if (altered.length > 0) {
    const ways = listed([...new Set(altered.flatMap(({ changes }) => changes))]);
    findings.push(note("exists", `The framework has ${names(altered)}, and the proposal differs in ${ways}.`));
  }
  return findings;
}

/** Whether an existing member takes every call of a proposed one, from another class or through optional parameters. */
function accepts(other: Member, entry: ProposedApi): boolean {
  if (
    entry.inherited ||
    other.name !== entry.name ||
    ((other.arity === 0) !== (entry.arity === 0) && !entry.receiver.includes("`")) ||
    other.receiver !== entry.receiver ||
    other.returns !== entry.returns
  )
    return false;
  if ((entry.receiver === "" && other.owner !== entry.owner) || other.id[0] !== entry.id[0]) return false;
  // Such overloads differ only in what is not compared here, such as `in` against `ref`, so they are not the same.
  if (other.owner === entry.owner && other.parameters.length === entry.parameters.length) return false;
  return (
    entry.parameters.every(
      ({ type, mode }, index) => other.parameters[index]?.type === type && other.parameters[index]?.mode === mode,
    ) && other.parameters.slice(entry.parameters.length).every(({ optional }) => optional)
  );
}

/** The members' names for a sentence. More than two are named without their parameters. */
function names(members: Member[]): string {
  const briefly = members.length > 2 ? members.filter(({ name }) => !name.startsWith("op_")).map(nameOf) : [];
  return some(unique(briefly.length > 1 ? briefly : members.map(({ display }) => display)));
}

async function bySince<T extends Member>(members: T[], framework: Framework): Promise<Map<string, T[]>> {
  const groups = new Map<string, T[]>();
  for (const member of members) {
    const release = await framework.since(member.id);
    const since = release ? `, since ${release}` : "";
    groups.set(since, [...(groups.get(since) ?? []), member]);
  }
  return groups;
}
