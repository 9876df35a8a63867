import { unique } from "../../../platform/support/text.js";
import { type Finding, warning } from "../finding.js";
import type { Member, ProposedApi } from "../host.js";
import { some } from "../wording.js";

/** Says what is wrong with one new API, as the end of a sentence that begins with its name. */
export type Rule = (entry: ProposedApi, all: ProposedApi[]) => string | false | undefined;

/** One warning for each distinct complaint, which names all the APIs that it is about. */
export function applyRules(kind: string, rules: Rule[], entries: ProposedApi[]): Finding[] {
  const fresh = entries.filter(({ exists, inherited }) => !exists && !inherited);
  return rules.flatMap((rule) => {
    const groups = new Map<string, ProposedApi[]>();
    for (const entry of fresh) {
      const said = rule(entry, entries);
      if (said) groups.set(said, [...(groups.get(said) ?? []), entry]);
    }
    return [...groups]
      .slice(0, 3)
      .map(([said, group]) => warning(kind, `${some(unique(group.map(nameOf)))}: ${said}.`));
  });
}

export function nameOf({ owner, name }: Member): string {
  return owner === "" || owner === name ? name : `${owner}.${name}`;
}

export function isTask(type: string): boolean {
  return /^(Value)?Task(<|$)/.test(type);
}

/** The proposed and the existing members of a name, on the same type. */
export function family(entry: ProposedApi, all: ProposedApi[], name = entry.name): Member[] {
  return [...all, ...entry.neighbours].filter((other) => other.name === name && other.owner === entry.owner);
}
