// Which proposed APIs the framework has already, and since when.
import { listed, quote } from "../../support/text.js";
import { some } from "../branch/wording.js";
import { error, type Finding, note, warning } from "../finding.js";
import type { Framework } from "../framework.js";
import type { Entry, Member, Sketch } from "../host.js";

export function isType({ kind }: Entry): boolean {
  return kind === "type" || kind === "interface";
}

/** `built` is for a prototype, in which nothing is there just for context. */
export async function existsFindings(
  { entries, removed }: Pick<Sketch, "entries" | "removed">,
  framework: Framework,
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

  // A sketch repeats what exists around an addition. That is a claim only on a plus line, or where nothing is new.
  const nothingNew = fresh.length + changed.length + removed.length === 0;
  const members = same.filter((entry) => !isType(entry));
  const claimed =
    nothingNew && members.length === 0 ? same : members.filter(({ marked }) => marked || built || nothingNew);
  const repeated = members.filter((entry) => !claimed.includes(entry));
  const findings: Finding[] = [];
  for (const [since, group] of await bySince(claimed, framework))
    findings.push(error("exists", `${names(group)} ${group.length === 1 ? "exists" : "exist"} already${since}.`));
  if (repeated.length > 0) {
    const groups = [...(await bySince(repeated, framework))].map(([since, group]) => `${names(group)}${since}`);
    findings.push(note("exists", `Left out of the surface, because the framework has them: ${groups.join("; ")}.`));
  }
  for (const [since, group] of await bySince(
    covered.map(({ other }) => other),
    framework,
  )) {
    const proposed = covered.filter(({ other }) => group.includes(other));
    const isExact = proposed.every(({ entry, other }) => entry.parameters.length === other.parameters.length);
    const message = `${names(group)} ${group.length === 1 ? "exists" : "exist"} already${since}, for the same calls as ${names(proposed.map(({ entry }) => entry))}.`;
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
function accepts(other: Member, entry: Entry): boolean {
  if (
    entry.inherited ||
    other.name !== entry.name ||
    other.receiver !== entry.receiver ||
    other.returns !== entry.returns
  )
    return false;
  if ((entry.receiver === "" && other.owner !== entry.owner) || other.id[0] !== entry.id[0]) return false;
  // An overload that only drops optional parameters is often wanted, for delegates and expression trees.
  if (other.owner === entry.owner && other.parameters.length === entry.parameters.length) return false;
  return (
    entry.parameters.every(
      ({ type, mode }, index) => other.parameters[index]?.type === type && other.parameters[index]?.mode === mode,
    ) && other.parameters.slice(entry.parameters.length).every(({ optional }) => optional)
  );
}

function names(members: Member[]): string {
  return some([...new Set(members.map((member) => brief(member, members)))]);
}

/** Without its parameters, unless it has overloads. */
function brief({ display, name, owner }: Member, all: Member[]): string {
  return all.length === 1 || owner === "" ? display : quote(`${owner}.${name}`).slice(1, -1);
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
