// Compares a library with its base, and its target frameworks with each other.
import type { Context } from "../../../engine/context.js";
import { listed, quote } from "../../../platform/support/text.js";
import { apiCompat } from "../api/api-compat.js";
import type { ApiEntry } from "../api/api-list.js";
import type { Difference } from "../api/differences.js";
import { error, type Finding, note, warning } from "../finding.js";
import { capped, some } from "../wording.js";
import { describe, outermost, type Sides, sameTarget, type TargetApi } from "./target-api.js";

export async function binaryBreaks({ before, after }: Sides, context: Context): Promise<Finding[]> {
  // Targets with the same API on both sides need one comparison between them.
  const pairs = new Map<string, { old: TargetApi; target: TargetApi; frameworks: string[] }>();
  for (const target of after) {
    const old = sameTarget(before, target) ?? (target === after[0] ? before[0] : undefined);
    if (!old || (old.source === target.source && target !== after[0])) continue;
    const key = `${old.source}\0${target.source}`;
    const pair = pairs.get(key) ?? { old, target, frameworks: [] };
    pair.frameworks.push(quote(target.output.framework));
    pairs.set(key, pair);
  }
  const breaks = new Map<string, string[]>();
  for (const { old, target, frameworks } of pairs.values()) {
    for (const { name, change } of await compare(old, target, context)) {
      const sentence = `${quote(name, 200)} ${change}`;
      breaks.set(sentence, [...new Set([...(breaks.get(sentence) ?? []), ...frameworks])]);
    }
  }
  const findings = [...breaks].map(([sentence, frameworks]) =>
    error("binary-break", `${sentence}${frameworks.length < after.length ? ` (on ${listed(frameworks)})` : ""}.`),
  );
  return capped(findings, "binary breaks");
}

/** The superset rule: code that was built against an older target must find all of it in the newest. */
export async function supersetFindings({ before, after }: Sides, context: Context): Promise<Finding[]> {
  const [newest, ...others] = after;
  const findings: Finding[] = [];
  // A framework for one OS, such as net8.0-windows, may have more API than the others.
  for (const target of others.filter(({ output }) => !output.framework.includes("-"))) {
    const old = sameTarget(before, target);
    const known = new Set(old && before[0] ? unmatched(old, before[0]) : []);
    if (!newest || unmatched(target, newest).every((signature) => known.has(signature))) continue;
    // ApiCompat decides, since a signature that looks missing may be a forwarded type or an inherited member.
    const excused = old && before[0] && known.size > 0 ? await compare(old, before[0], context) : [];
    const missing = (await compare(target, newest, context)).filter(
      ({ id }) => !excused.some((other) => other.id === id),
    );
    if (missing.length === 0) continue;
    const [older, newer] = [target, newest].map(({ output }) => quote(output.framework));
    const names = some([...new Set(missing.map(({ name }) => name))]);
    findings.push(
      error(
        "targets",
        `The ${newer} build must have all the API of the ${older} build, and it lacks or changes ${names}.`,
      ),
    );
  }
  return findings;
}

/** Notes new API that some target frameworks lack. That is allowed, but a reviewer wants to know. */
export function unevenTargets({ after }: Sides, added: ApiEntry[], nameOf: (entry: ApiEntry) => string): Finding[] {
  const lacking = new Map<string, string[]>();
  for (const target of after.slice(1)) {
    const names = some(outermost(added.filter(({ id }) => !target.entries.has(id))).map(nameOf));
    if (names) lacking.set(names, [...(lacking.get(names) ?? []), quote(target.output.framework)]);
  }
  return [...lacking].map(([names, frameworks]) => note("targets", `On ${listed(frameworks)} there is no ${names}.`));
}

export function droppedTargets(name: string, before: string[], after: string[]): Finding[] {
  const dropped = before.filter((framework) => !after.includes(framework));
  return dropped.length > 0 ? [warning("targets", `${quote(name)} no longer targets ${some(dropped)}.`)] : [];
}

function unmatched(target: TargetApi, newest: TargetApi): string[] {
  const changed = [...target.entries.values()].filter(
    ({ id, signature }) => newest.entries.get(id)?.signature !== signature,
  );
  return changed.map(({ id, signature }) => `${id} ${signature}`);
}

async function compare(
  old: TargetApi,
  target: TargetApi,
  { toolchain, signal }: Context,
): Promise<(Difference & { name: string })[]> {
  const differences = await apiCompat(toolchain, old.library, target.library, { signal });
  if (differences.length === 0) return [];
  const names = new Map([...(await describe(toolchain, target)), ...(await describe(toolchain, old))]);
  function nameOf(id: string): string {
    // ApiCompat reports a property or an event by its accessors, which have no entries of their own.
    const [, owner, accessor, member] = /^M:([^(]+)\.(get|set|add|remove)_([^.(]+)/.exec(id) ?? [];
    const whole = accessor && [...names].find(([key]) => key.slice(2).split("(")[0] === `${owner}.${member}`)?.[1];
    return names.get(id)?.name ?? (whole ? `${whole.name}.${accessor}` : id.replace(/^\w:/, ""));
  }
  return differences.map((found) => ({ ...found, name: nameOf(found.id) }));
}
