// Finds the parts of a program that are to be timed.
import { onlyPrints, type Statement, type StatementBlock } from "./facts.js";

export interface TimedPart {
  /** The offset in the source where the part begins, and where its lambda is inserted. */
  at: number;
  /** The statements that make up one operation. */
  statements: Statement[];
  /** The part consumes or grows state that was set up before it, so the set-up must run before each operation. */
  once: boolean;
  /** How often the program is likely to reach the part. */
  visits: number;
}

const STARTS = ["StartNew", "Start", "Restart"];
const READS = /^(Elapsed\w*|GetElapsedTime|GetTimestamp|(Utc)?Now|TickCount(64)?)$/;
const MOMENTS = /^(GetTimestamp|(Utc)?Now|TickCount(64)?)$/;
const CHANGES =
  /^(Try)?(Add|Append|Insert|Remove|Push|Pop|Enqueue|Dequeue|Take$|Write|Read|Sort|Reverse$|MoveNext|Dispose|Close|Complete|Cancel)/;
const RESETS = /^(Clear|Reset|Seek|SetLength)$/;
const WAITS = /^(Thread\.Sleep|Task\.Delay|Console\.Read\w*)$/;
const WEIGHS = /^(GC\.GetTotalMemory|WeakReference\..*)$/;
const MAX_VISITS = 4;

/** What lies between the start of a clock and its next use. */
export function timedParts(blocks: StatementBlock[]): TimedPart[] {
  const parts = blocks.flatMap(({ statements, callers }) =>
    statements.flatMap((first, index) => {
      if (!startsClock(first) || callers === 0) return [];
      const rest = statements.slice(index + 1);
      const end = rest.findIndex((one) => endsTiming(one, first));
      // A clock that is next restarted or reset was never read, so those statements were not timed.
      if (end < 0 || rest[end]?.clock.every((name) => STARTS.includes(name) || name === "Reset")) return [];
      const timed = rest.slice(0, end).filter((one) => !onlyPrints(one));
      return partOf(timed, blocks, Math.min(callers, MAX_VISITS));
    }),
  );
  // A clock around other clocks measures the whole program.
  const holds = (outer: TimedPart, inner: TimedPart): boolean =>
    outer.at < inner.at && inner.at < (outer.statements.at(-1)?.end ?? 0);
  return parts.filter((part) => !parts.some((other) => holds(part, other))).sort((a, b) => a.at - b.at);
}

function startsClock({ clock, compound, declares, calls }: Statement): boolean {
  if (compound || calls.some(({ type }) => type === "Console")) return false;
  return (
    clock.some((name) => STARTS.includes(name)) ||
    (clock.length === 1 && MOMENTS.test(clock[0] ?? "") && declares.length <= 1)
  );
}

function endsTiming({ clock, uses }: Statement, first: Statement): boolean {
  if (first.clock.some((name) => STARTS.includes(name)))
    return clock.some((name) => name !== ".ctor" && !MOMENTS.test(name));
  // A date is a clock only where it is subtracted from a later one.
  const moment = [...first.declares.map(({ name }) => name), ...first.uses];
  const later = clock.some((name) => READS.test(name));
  return (
    later &&
    (uses.some((name) => moment.includes(name)) ||
      (clock.length === 1 && clock[0] === first.clock[0] && uses.length === 0))
  );
}

/** For a program with no clock: the entry point's last loop, or else all that follows its opening declarations. */
export function bareParts(blocks: StatementBlock[]): TimedPart[] {
  // A program that checks memory, sleeps or waits for input is not about speed, so nothing in it is timed.
  if (blocks.some((block) => callsAny(block, WEIGHS))) return [];
  return lastWork(blocks).filter((part) => !callsAny(part, WAITS));
}

function callsAny({ statements }: StatementBlock | TimedPart, members: RegExp): boolean {
  return statements.some(({ calls }) => calls.some(({ type, name }) => members.test(`${type}.${name}`)));
}

function lastWork(blocks: StatementBlock[]): TimedPart[] {
  const statements = (blocks.find(({ main }) => main)?.statements ?? []).filter(
    (one) => !onlyPrints(one) && !one.returns,
  );
  const loop = statements.findLastIndex((one) => one.loop);
  // The loop is timed only if no calls follow it. Otherwise it just prepares data.
  if (loop >= 0 && statements.slice(loop + 1).every(({ calls }) => calls.length === 0))
    return partOf(statements.slice(loop, loop + 1), blocks, 1);
  const rest = statements.slice(loop + 1);
  // A task that is only awaited later is the work itself, and not an input to it.
  const takes = (later: Statement, name: string): boolean =>
    later.uses.includes(name) && !(later.awaits && later.calls.length === 0);
  const isInput = (one: Statement, index: number): boolean =>
    one.declares.some(({ name }) => rest.slice(index + 1).some((later) => takes(later, name)));
  return partOf(rest.slice(rest.findIndex((one, index) => !isInput(one, index))), blocks, 1);
}

function partOf(given: Statement[], blocks: StatementBlock[], visits: number): TimedPart[] {
  // A variable that starts from a constant, such as the sum that a loop adds to.
  const isCounter = ({ declares }: Statement): boolean =>
    declares.length > 0 && declares.every(({ constant }) => constant);
  const timed = given.at(-1)?.loop?.repeats && given.slice(0, -1).every(isCounter) ? given.slice(-1) : given;
  const [first] = timed;
  if (!first) return [];
  const all = blocks.flatMap(({ statements }) => statements);
  const spans = spansNeeded(timed, all);
  const calls = timed
    .flatMap((one) => one.calls)
    .filter(({ subject }) => subject !== undefined && (subject < first.start || subject > (timed.at(-1)?.end ?? 0)));
  const once = calls.some(
    ({ name, subject }) =>
      CHANGES.test(name) && !calls.some((other) => other.subject === subject && RESETS.test(other.name)),
  );
  const body = timed.length === 1 && first.loop?.repeats && !once && spans.length === 0 ? first.loop.body : timed;
  return body.length > 0 ? [{ at: first.start, statements: [...spans, ...body], once, visits }] : [];
}

/** The declarations of the spans that the part uses. A lambda cannot capture a span, so it repeats them. */
function spansNeeded(timed: Statement[], all: Statement[]): Statement[] {
  const needed = [...timed];
  for (const { uses, start } of needed) {
    for (const name of uses) {
      const earlier = all.filter((one) => one.end <= start && one.declares.some((variable) => variable.name === name));
      const [nearest] = earlier.sort((a, b) => b.start - a.start);
      if (nearest?.declares.some(({ capturable }) => !capturable) && !needed.includes(nearest)) needed.push(nearest);
    }
  }
  return needed.slice(timed.length).sort((a, b) => a.start - b.start);
}
