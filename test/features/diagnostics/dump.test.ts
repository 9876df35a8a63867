import { expect, test } from "vitest";
import { cli } from "../../helpers/cli.js";
import { bugForm } from "../../helpers/reports.js";
import { useTool } from "../../helpers/tools.js";

const DEADLOCK = `var forks = new[] { new object(), new object(), new object() };
var seated = new Barrier(3);
var crumbs = Enumerable.Range(0, 20_000).Select(n => new Crumb()).ToList();
var order = Table.AwaitSoup(new TaskCompletionSource().Task);
for (int state = 1; state < 3; state++) { int own = state; new Thread(() => Table.Eat(forks, own, seated)).Start(); }
Table.Eat(forks, 0, seated);
GC.KeepAlive(crumbs);
class Crumb { }
static class Table
{
    static Task kept;
    public static async Task AwaitSoup(Task soup) { kept = soup; await soup; }
    public static void Eat(object[] forks, int state, Barrier seated)
    {
        lock (forks[state]) { seated.SignalAndWait(); lock (forks[(state + 1) % 3]) { } }
    }
}`;

test("a hang shows its cycle, lock owners, stacks, pending methods and heap", async () => {
  const dump = await useTool("dump", DEADLOCK, { runtime: "10", after: 4 });
  const eating = dump.threads.filter(({ frames }) => frames.some((frame) => frame.includes("Table.Eat")));
  expect(dump.moment).toBe("hang");
  expect(dump.deadlock.cycles.map((cycle) => cycle.toSorted())).toEqual([eating.map(({ id }) => id).toSorted()]);
  expect(dump.locks.map(({ owner }) => owner)).toEqual(expect.arrayContaining(eating.map(({ id }) => id)));
  expect(dump.pendingAsync).toMatchObject([{ method: expect.stringContaining("AwaitSoup"), count: 1 }]);
  expect(dump.heap).toContainEqual(expect.objectContaining({ type: "Crumb", count: 20_000 }));
  expect(dump.comment).toMatch(/^\*\*Deadlock/);
});

test("a crash shows the exception with its cause, and a caught one does not count", async () => {
  const thrown = 'try { Guid.Parse("x"); } catch (Exception cause) { THEN }';
  const [crash, exit] = await Promise.all(
    ['throw new InvalidOperationException("@all", cause);', ""].map((then) =>
      useTool("dump", thrown.replace("THEN", then), { runtime: "8" }),
    ),
  );
  expect(crash).toMatchObject({
    moment: "crash",
    exception: { type: "System.InvalidOperationException", inner: [{ type: "System.FormatException" }] },
  });
  expect(crash.comment).toContain("`@all`");
  expect(exit).toMatchObject({ moment: "exit", exception: null, deadlock: null });
});

test("triage takes a dump by itself when the repro hangs", async () => {
  const input = `# Dinner hangs\n${bugForm({ code: DEADLOCK, expected: "It ends.", actual: "It hangs forever." })}`;
  const { stdout } = await cli(["triage", "-", "--runtimes", "8", "--markdown"], {
    input,
    env: { REPROBOT_TIME_LIMIT: "3" },
  });
  expect(stdout).toMatch(/Reproduced.*Deadlock.*Table\.Eat/s);
});
