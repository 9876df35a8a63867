// Checks for the variants that reviewers ask for beside a new method: async, cancellable, LINQ twins and comparers.
import { listed, quote } from "../../../platform/support/text.js";
import type { Finding } from "../finding.js";
import type { Member, ProposedApi } from "../host.js";
import { applyRules, family, isTask, type Rule } from "./rule.js";

const SEQUENCE = /^I(Ordered)?Enumerable</;
const TWINS = { Queryable: /^I(Ordered)?Queryable</, AsyncEnumerable: /^I(Ordered)?AsyncEnumerable</ };
const COMPARES =
  /^(Distinct|Union|Except|Intersect|Contains|Duplicates|Unique|SequenceEqual|Sort|Order|Min|Max|Is(Sorted|Ordered))/;
const STREAMS = /^(Stream|TextReader|TextWriter|PipeReader|PipeWriter)$/;

function takes(members: Member[], type: RegExp): boolean {
  return members.some(({ parameters }) => parameters.some((parameter) => type.test(parameter.type)));
}

function missingTwins(entry: ProposedApi, all: ProposedApi[]): string | false {
  if (entry.kind !== "method" || entry.namespace !== "System.Linq" || !SEQUENCE.test(entry.receiver)) return false;
  const candidates = [...all, ...entry.neighbours].filter(
    ({ name }) => name === entry.name || name === `${entry.name}Async`,
  );
  const count = ({ parameters }: Member): number =>
    parameters.filter(({ type }) => type !== "CancellationToken").length;
  const missing = Object.entries(TWINS)
    // A method that makes a collection or takes a span needs no Queryable twin: no provider could translate it.
    .filter(
      ([twin]) => twin !== "Queryable" || !(/^(To|As|Try|CopyTo|ForEach)/.test(entry.name) || takes([entry], /Span</)),
    )
    .filter(
      ([, receiver]) => !candidates.some((other) => receiver.test(other.receiver) && count(other) >= count(entry)),
    )
    .map(([twin]) => quote(twin));
  return missing.length > 0 && `no matching method on ${listed(missing, "or")} is proposed`;
}

function missingCounterpart(entry: ProposedApi, all: ProposedApi[]): string | false {
  if (entry.kind !== "method") return false;
  const isAsync = entry.name.endsWith("Async");
  const other = isAsync ? entry.name.slice(0, -5) : `${entry.name}Async`;
  const proposed = all.some(({ name, owner }) => name === other && owner === entry.owner);
  const existing = (name: string): Member[] => family(entry, [], name);
  if (proposed || isTask(entry.returns) !== isAsync) return false;
  // No counterpart is asked for if it has this overload already, or for a span, which cannot cross an await.
  const hasIt = existing(other).some(({ parameters }) =>
    entry.parameters.every(
      ({ name, type }) =>
        type === "CancellationToken" ||
        parameters.some(
          (one) => one.name === name && one.type.replace("Memory", "Span") === type.replace("Memory", "Span"),
        ),
    ),
  );
  if (hasIt || (!isAsync && takes([entry], /Span</))) return false;
  if (existing(entry.name).length > 0 && existing(other).length > 0)
    return `${quote(other)} exists too, and gets no such overload`;
  const moves = /^(Read|Write|Copy|Load|Save|Parse|Serialize|Deserialize|Hash|Extract|Compress|Decompress)/.test(
    entry.name,
  );
  return (
    !entry.name.includes("Async") &&
    moves &&
    takes([entry], STREAMS) &&
    "it reads or writes a stream, and has no async form"
  );
}

const RULES: Rule[] = [
  missingTwins,
  (entry, all) =>
    entry.kind === "method" &&
    isTask(entry.returns) &&
    !/^(Dispose|Close|MoveNext|On[A-Z])/.test(entry.name) &&
    !/Task/.test(`${entry.owner} ${entry.receiver}`) &&
    !takes(
      [entry, ...all.filter((other) => family(entry, all).includes(other))],
      /CancellationToken|Context$|Options$/,
    ) &&
    !entry.neighbours.some(
      (other) =>
        other.name === entry.name && other.owner === entry.owner && !takes(family(entry, []), /CancellationToken/),
    ) &&
    "no overload that is proposed takes a `CancellationToken`",
  (entry, all) =>
    entry.kind === "method" &&
    /^I(Ordered)?(Async)?(Enumerable|Queryable)<`/.test(entry.receiver) &&
    (COMPARES.test(entry.name) || entry.parameters.some(({ name }) => /keySelector$/i.test(name))) &&
    !takes(family(entry, all), /Compar(er|ison)/) &&
    "it compares elements or keys, and no overload takes a comparer",
  missingCounterpart,
];

export function parityFindings(entries: ProposedApi[]): Finding[] {
  return applyRules("parity", RULES, entries);
}
