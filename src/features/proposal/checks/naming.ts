// Checks new names against .NET's design guidelines and the members beside them.
import { quote } from "../../../platform/support/text.js";
import type { Finding } from "../finding.js";
import type { ProposedApi } from "../host.js";
import { isType } from "./exists.js";
import { applyRules, isTask, type Rule } from "./rule.js";

const SUFFIXES = ["Attribute", "Exception", "EventArgs"];
// Types that combine or make tasks. By convention their members have no `Async` suffix.
const ABOUT_TASKS = /Task|Awaitable|Awaiter|AsyncEnumerable/;

/** A new overload has to take the existing name, whatever the guidelines say. */
function isSettled({ name, owner, neighbours }: ProposedApi): boolean {
  return neighbours.some((other) => other.name === name && other.owner === owner);
}

function isNewMethod(entry: ProposedApi): boolean {
  return entry.kind === "method" && !isSettled(entry);
}

const RULES: Rule[] = [
  (entry) =>
    isNewMethod(entry) &&
    isTask(entry.returns) &&
    !entry.name.endsWith("Async") &&
    !ABOUT_TASKS.test(`${entry.owner} ${entry.receiver} ${entry.name}`) &&
    "a method that returns a task ends in `Async`",
  (entry) =>
    isNewMethod(entry) &&
    entry.name.endsWith("Async") &&
    /^(Void|Boolean|Int32|String)$/.test(entry.returns) &&
    "the `Async` suffix is for methods whose result can be awaited",
  (entry) =>
    isNewMethod(entry) &&
    /^Try(?!Add)[A-Z]/.test(entry.name) &&
    !/Boolean|Status|Result/.test(entry.returns) &&
    !isTask(entry.returns) &&
    "a `Try` method returns `bool`, and its result in an `out` parameter",
  (entry) =>
    isNewMethod(entry) &&
    /^(Get|Parse|Create|Read|Convert|Find|Take|Peek)/.test(entry.name) &&
    entry.returns === "Boolean" &&
    entry.parameters.some(({ mode }) => mode === "out") &&
    "a method that returns `bool` and has an `out` result begins with `Try`",
  ({ kind, name }) =>
    !["other", "constructor", "field"].includes(kind) && /^[a-z_]/.test(name) && "public names are in PascalCase",
  ({ parameters }) => {
    const odd = parameters.find(({ name }) => /^([A-Z][a-z]|_)|_[a-z]/.test(name));
    return odd && `parameter names are in camelCase, and ${quote(odd.name)} is not`;
  },
  ({ kind, name }) => kind === "interface" && !/^I[A-Z]/.test(name) && "an interface's name begins with `I`",
  ({ typeParameters }) => {
    const odd = typeParameters.find((name) => !name.startsWith("T"));
    return odd && `a type parameter's name begins with \`T\`, and ${quote(odd)} does not`;
  },
  ({ name, bases }) => {
    const suffix = SUFFIXES.find((word) => bases.includes(word) && !name.endsWith(word));
    return suffix && `a type that derives from ${quote(suffix)} ends in that word`;
  },
  (entry) =>
    isType(entry) &&
    entry.namespace !== "" &&
    entry.homonyms[0] !== undefined &&
    !entry.name.endsWith("Extensions") &&
    `the framework has a type of this name in ${quote(entry.homonyms[0])}`,
  ({ parameters }) => {
    const at = parameters.findIndex(({ type }) => type === "CancellationToken");
    const isLast = parameters
      .slice(at + 1)
      .every(({ mode, type }) => mode === "params" || mode === "out" || type === "CancellationToken");
    return at >= 0 && !isLast && "the `CancellationToken` comes last";
  },
  ({ parameters }) =>
    parameters.filter(({ type }) => type === "CancellationToken").length === 1 &&
    parameters.some(
      ({ type, name }) => type === "CancellationToken" && /^(token|ct|cancel|cancellation|cancelToken)$/.test(name),
    ) &&
    "the token's parameter is called `cancellationToken`",
  renamedParameter,
  reorderedParameters,
];

function overloads({ neighbours, name, owner }: ProposedApi): ProposedApi["neighbours"] {
  return neighbours.filter((other) => other.name === name && other.owner === owner);
}

/** Compares names only with an overload that the new one extends, since others may use a type for another purpose. */
function renamedParameter(entry: ProposedApi): string | undefined {
  const shorter = overloads(entry).filter(
    ({ parameters }) =>
      parameters.length > 0 && parameters.every(({ type }, index) => entry.parameters[index]?.type === type),
  );
  const longest = shorter.toSorted((a, b) => b.parameters.length - a.parameters.length)[0];
  const known = new Set(overloads(entry).flatMap(({ parameters }) => parameters.map(({ name }) => name)));
  const at = longest?.parameters.findIndex(({ name }, index) => entry.parameters[index]?.name !== name) ?? -1;
  const [theirs, ours] = [longest?.parameters[at]?.name, entry.parameters[at]?.name];
  // If the new overload has the old name at a later place, this parameter was inserted and not renamed.
  if (!theirs || !ours || known.has(ours) || entry.parameters.some(({ name }) => name === theirs)) return undefined;
  return `the parameter ${quote(ours)} is ${quote(theirs)} in the existing overload`;
}

function reorderedParameters(entry: ProposedApi): string | undefined {
  const precedes = (first: string, second: string): boolean =>
    overloads(entry).some(({ parameters }) => {
      const names = parameters.map(({ name }) => name);
      return names.includes(first) && names.indexOf(first) < names.indexOf(second);
    });
  for (const [index, { name }] of entry.parameters.entries()) {
    const later = entry.parameters
      .slice(index + 1)
      .find((other) => other.mode !== "params" && precedes(other.name, name) && !precedes(name, other.name));
    if (later) return `the existing overloads have ${quote(later.name)} before ${quote(name)}`;
  }
  return undefined;
}

export function namingFindings(entries: ProposedApi[]): Finding[] {
  return applyRules("naming", RULES, entries);
}
