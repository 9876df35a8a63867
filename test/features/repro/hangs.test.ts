import { afterAll, expect, test } from "vitest";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { run, toolchain } from "../../helpers/toolchain.js";

const impatient = new Toolchain({ home: toolchain.home, limits: { timeMs: 3000 } });
const runHang = (code, actual = "It hangs.") => run({ code, actual }, { runtimes: ["8"] }, { toolchain: impatient });
afterAll(() => impatient.close());

test.each([
  ["a wait that nothing will end", "new SemaphoreSlim(0).Wait();", "blocked"],
  ["a blocked worker", "Task.Run(() => new SemaphoreSlim(0).Wait()).Wait();", "blocked"],
  ["a loop that never ends", "for (byte i = 0; i <= args.Length + 255; i++) { }", "spinning"],
])("%s is a hang", async (_, code, stall) => {
  expect(await runHang(code)).toMatchObject({ verdict: "reproduced", runs: [{ outcome: "timeout", stall }] });
});

test.each(["Thread.Sleep(60_000);", "await Task.Delay(60_000);", "await Task.Run(() => Thread.Sleep(60_000));"])(
  "%s is no hang",
  async (code) => {
    expect(await runHang(code)).toMatchObject({
      verdict: "inconclusive",
      runs: [{ outcome: "timeout", stall: "waiting" }],
    });
  },
);

test("a slow program is given longer, and its end outweighs the time-out", async () => {
  const evidence = await runHang(
    "while (Process.GetCurrentProcess().TotalProcessorTime.TotalSeconds < 4.5) Thread.SpinWait(1_000_000);",
  );
  expect(evidence.runs).toMatchObject([{ outcome: "ok" }]);
});

test("a hang is no verdict on a report of something else", async () => {
  expect((await runHang("new SemaphoreSlim(0).Wait();", "It takes forever.")).verdict).toBe("inconclusive");
});
