// The review of code from an issue: warnings, docs, and surface that nobody meant to be public.
import { unique } from "../../../platform/support/text.js";
import { isType } from "../checks/exists.js";
import { nameOf } from "../checks/rule.js";
import { error, type Finding, warning } from "../finding.js";
import type { ProposedApi } from "../host.js";
import { some } from "../wording.js";
import { describeAt, type PrototypeBuild } from "./build.js";

const UNDOCUMENTED = "CS1591";
const HALF_DOCUMENTED = ["CS1573", "CS1712"];
const BROKEN_DOCS = /^CS(157[0-4]|158[0147]|1658|171[01]|173[45]|1723|0419)$/;
const MAX_WARNINGS = 5;

export function reviewBuild({ warnings, sources }: PrototypeBuild, surface: string): Finding[] {
  const words = new Set(surface.match(/\w+/g));
  const undocumented = warnings
    .flatMap(({ id, message }) => (id === UNDOCUMENTED ? (/'(.+)'$/.exec(message)?.[1] ?? []) : []))
    // A class that only holds extension members needs no docs if the surface shows them on the extended type.
    .filter((name) => name.includes(".") || words.has(name.split("<")[0] ?? ""))
    .map((name) => name.replace(/^\w+\.extension(?:<[^()]*>)?\((.*?)\)\./, "$1."));
  const others = warnings.filter(({ id }) => id !== UNDOCUMENTED).slice(0, MAX_WARNINGS);
  return [
    ...others.map((one) => {
      if (HALF_DOCUMENTED.includes(one.id)) return warning("docs", describeAt(one, {}));
      if (BROKEN_DOCS.test(one.id)) return error("docs", `A doc comment is broken. ${describeAt(one, sources)}`);
      return error("review", `The prototype has a warning. ${describeAt(one, sources)}`);
    }),
    ...(undocumented.length > 0 ? [warning("docs", `No XML docs on ${some(undocumented)}.`)] : []),
  ];
}

/** Compares a prototype's public API with the signatures that the issue proposes, where the issue has both. */
export function leakFindings(built: ProposedApi[], intended: ProposedApi[] = []): Finding[] {
  const key = ({ name, parameters }: ProposedApi): string => `${name} ${parameters.length}`;
  const members = (entries: ProposedApi[]): ProposedApi[] =>
    entries.filter((entry) => !isType(entry) && !entry.exists && !entry.inherited);
  const beyond = (entries: ProposedApi[], others: ProposedApi[]): string[] =>
    unique(
      members(entries)
        .filter((entry) => !others.some((other) => key(other) === key(entry)))
        .map(nameOf),
    );
  if (members(intended).length === 0) return [];
  // A default constructor is no leak, because the compiler adds it.
  const leaked = beyond(
    built.filter(({ kind, parameters }) => kind !== "constructor" || parameters.length > 0),
    intended,
  );
  const lacking = beyond(intended, built);
  return [
    ...(leaked.length > 0
      ? [error("leak", `Public in the prototype, and not in the proposed API: ${some(leaked)}.`)]
      : []),
    ...(lacking.length > 0
      ? [warning("surface", `Proposed, and not in the prototype or the surface: ${some(lacking)}.`)]
      : []),
  ];
}
