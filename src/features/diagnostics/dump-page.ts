// The page of a dump: what is stuck or what was thrown, and where.

import { type Element, type Page, when } from "../../platform/page/page.js";
import { byteSize, counted, grouped } from "../../platform/support/amounts.js";
import { firstLine, listed, quote } from "../../platform/support/text.js";
import type { DumpEvidence, DumpedThread, DumpFindings, Holding } from "./dump-evidence.js";
import { isPlumbing, readable } from "./frames.js";
import { endingOf, filesFold, foldOf, listOf, notRunPage, shortTable, subjectFold, testsLine } from "./page.js";

export function dumpPage(evidence: DumpEvidence): Page {
  if (evidence.status === "not-run") return notRunPage(evidence);
  const { problem, threads, notes, run, files } = evidence;
  const partial = problem && threads.length > 0 ? [`${problem.replace(/^./, (letter) => letter.toUpperCase())}.`] : [];
  return [
    ...dumpFinding(evidence),
    ...listOf([...partial, ...testsLine(evidence), ...notes]),
    ...dumpFolds(evidence),
    ...subjectFold(evidence, run),
    ...filesFold(files),
  ];
}

/** The finding and one table. */
export function dumpFinding(dump: DumpFindings): Element[] {
  const { runtime, run, moment, deadlock, threads, exception } = dump;
  const finding = (strong: string, rest: string): Element => ({ kind: "finding", strong, rest });
  if (!moment) return [finding(`No dump on ${runtime}:`, `${dump.problem}. ${(run && endingOf(run)) ?? ""}`)];
  if (deadlock) {
    const ids = deadlock.cycles.flat();
    const stuck = threads.filter(({ id, waitsFor }) => ids.includes(id) || ids.includes(waitsFor?.owner ?? -1));
    const cycles = deadlock.cycles.map((cycle) =>
      cycle.length === 1
        ? `thread ${cycle[0]} waits for itself`
        : `threads ${listed(cycle.map(String))} wait for each other`,
    );
    return [finding(`Deadlock on ${runtime}:`, `${cycles.slice(0, 4).join("; ")}.`), ...threadTable(stuck)];
  }
  if (moment === "exit") {
    const heap = `The dump is of its exit, when the heap held ${byteSize(dump.heapBytes ?? 0)}.`;
    return [
      finding(`No hang or crash on ${runtime}.`, `${heap} ${(run && endingOf(run)) ?? ""}`),
      ...heapTable(dump, 5),
    ];
  }
  if (moment === "hang") {
    const when = dump.afterMs === null ? "when it reached the output limit" : `after ${dump.afterMs / 1000} s`;
    const own = threads.filter(({ frames }) => frames.some((frame) => !isPlumbing(frame)));
    const [first] = dump.pendingAsync.filter(({ method }) => !isPlumbing(method));
    const pending = first ? ` ${quote(readable(first.method))} has yet to finish.` : "";
    const shown = own.length > 0 ? own : threads.filter(({ frames }) => frames.length > 0);
    return [
      finding(`Still running on ${runtime} ${when}.`, `The dump shows no cycle of locks.${pending}`),
      ...threadTable(shown),
    ];
  }
  const frames = exception?.frames.length ? exception.frames : (crashedThread(dump)?.frames ?? []);
  const place = frames.length > 0 ? ` in ${quote(placeOf(frames))}` : "";
  const repeat = frames.map((frame) => /^\[the .* above, (\d+) times\]$/.exec(frame)?.[1]).find(Boolean);
  const what = exception?.message
    ? `${quote(exception.type)}${place}: ${quote(exception.message, 200)}`
    : `${quote(firstLine(run?.detail ?? run?.exception?.type ?? "no message"), 200)}${place}${repeat ? `, which recurs at least ${grouped(Number(repeat))} times` : ""}.`;
  return [finding(`Crash on ${runtime}:`, what), ...when(run?.outcome === "out-of-memory", ...heapTable(dump, 5))];
}

export function dumpFolds(dump: DumpFindings): Element[] {
  const { threads, exception, locks, pendingAsync } = dump;
  const lines = (title: string, frames: string[]): string =>
    [title, ...frames.map((frame) => `   ${frame}`)].join("\n");
  const stacks = alike(
    threads.filter(({ frames }) => frames.length > 0),
    ({ frames }) => `${frames}`,
  ).map(({ ids, thread }) =>
    lines(`Thread ${ids}${thread.role && ` (${thread.role})`}: ${thread.state}`, thread.frames),
  );
  const causes = exception ? [exception, ...exception.inner] : [];
  const thrown = causes.map(({ type, message, frames }) => lines(`${type}: ${message}`, frames));
  const waiters = ({ address }: Holding): string =>
    threads
      .flatMap(({ id, waitsFor }) => (waitsFor?.address === address ? [id] : []))
      .slice(0, 20)
      .join(", ");
  const held = locks.map((lock) => [quote(`${lock.type} ${lock.address}`), `${lock.owner}`, waiters(lock)]);
  const pending = pendingAsync.map(({ method, awaits, count }) => [
    quote(readable(method)),
    grouped(count),
    awaits && quote(awaited(awaits)),
  ]);
  return [
    ...foldOf("Exception", when(exception, { kind: "code", text: thrown.join("\n---> ") })),
    ...foldOf("All managed stacks", when(stacks.length > 0, { kind: "code", text: stacks.join("\n\n") })),
    ...foldOf("Locks that are held", shortTable(["Lock", "Owner", "Waiting"], held, 20)),
    ...foldOf("Pending async methods", shortTable(["Method", "Count", "Awaits"], pending, 20)),
    ...foldOf(`Top of the heap (${byteSize(dump.heapBytes ?? 0)}, garbage included)`, heapTable(dump, 15)),
  ];
}

function threadTable(threads: DumpedThread[]): Element[] {
  const doing = ({ state, waitsFor }: DumpedThread): string => {
    if (!waitsFor) return state;
    if (waitsFor.kind === "thread") return `waits for thread ${waitsFor.owner} to end`;
    return `waits for a lock that thread ${waitsFor.owner} holds`;
  };
  const groups = alike(threads, (thread) => doing(thread) + placeOf(thread.frames));
  const rows = groups.map(({ ids, thread }) => [ids, quote(placeOf(thread.frames)), doing(thread)]);
  return shortTable(["Thread", "In", "State"], rows, 8);
}

function heapTable({ heap }: DumpFindings, most: number): Element[] {
  const rows = heap.slice(0, most).map(({ type, count, bytes }) => [quote(type), grouped(count), byteSize(bytes)]);
  return shortTable(["Type", "Objects", "Size"], rows, most);
}

/** Groups the threads with the same key, since those of a pool are often all in one place. */
function alike(
  threads: DumpedThread[],
  keyOf: (thread: DumpedThread) => string,
): { ids: string; thread: DumpedThread }[] {
  const groups = new Map<string, DumpedThread[]>();
  for (const thread of threads) groups.set(keyOf(thread), [...(groups.get(keyOf(thread)) ?? []), thread]);
  return [...groups.values()].flatMap((group) => {
    const more = group.length > 4 ? ` and ${counted(group.length - 4, "other")}` : "";
    return group[0]
      ? [
          {
            ids:
              group
                .slice(0, 4)
                .map(({ id }) => id)
                .join(", ") + more,
            thread: group[0],
          },
        ]
      : [];
  });
}

/**
 * The thread that crashed. A dump does not name it for a native crash, so it is given only if one alone was running.
 */
function crashedThread({ threads, exception }: DumpFindings): DumpedThread | undefined {
  const running = threads.filter(({ state, frames }) => state === "runs" && frames.some((frame) => !isPlumbing(frame)));
  return threads.find(({ id }) => id === exception?.thread) ?? (running.length === 1 ? running[0] : undefined);
}

/** The innermost frame of the program's own code or, if there is none, the innermost frame. */
function placeOf(frames: string[]): string {
  return readable(frames.find((frame) => !isPlumbing(frame)) ?? frames[0] ?? "native code");
}

function awaited(type: string): string {
  const machine = /AsyncStateMachineBox<(.*)>$/.exec(type)?.[1];
  return machine ? readable(machine) : type.replace(/^System\.Threading\.Tasks\./, "");
}
