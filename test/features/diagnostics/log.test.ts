import { readFileSync, utimesSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { select } from "../../../src/features/diagnostics/facilities.js";
import { findKept, removeExpired } from "../../../src/platform/cache/kept-files.js";
import { settings, toolchain, useTool } from "../../helpers/tools.js";
import { buildOf, CORERUN } from "../../platform/runtimes/builds.js";

const [eight] = await toolchain.catalogue.resolve(["8"], () => {});
const findingOn = ({ summary }, topic) => summary.find((section) => section.topic === topic).finding;

test("presets, names and masks add up, and a misspelt one is refused with the nearest", () => {
  expect(select({ preset: ["loader"], facility: ["LF_EH|0x1", "interpreter"], level: "everything" })).toMatchObject({
    mask: 0x4411,
    secondMask: 2,
    level: 10,
    topics: ["gc", "loader", "exceptions"],
  });
  for (const [asked, meant] of [
    [{ preset: ["exeptions"] }, "exceptions"],
    [{ facility: ["LAODER"] }, "LOADER"],
    [{ level: "warnin" }, "warning"],
  ])
    expect(() => select(asked)).toThrow(expect.objectContaining({ remedy: `Did you mean \`${meant}\`?` }));
  expect(() => select({ facility: ["0x123456789"] })).toThrow("is not a mask");
});

test("a Release runtime says what it lacks, and answers from events and the StressLog", async () => {
  const program = `GC.Collect(0); GC.Collect(); GC.Collect();
try { Guid.Parse("none"); } catch (FormatException) { }
try { System.Reflection.Assembly.Load("Acme.Absent"); } catch (IOException) { }
Task.WaitAll(Task.Run(() => Thread.Sleep(50)), Task.Run(() => Thread.Sleep(50)));`;
  const log = await useTool("log", program, { runtime: "8", level: "10" });
  expect(log).toMatchObject({ flavor: "Release", sources: ["eventpipe", "stress-log"], env: { DOTNET_LogLevel: "A" } });
  expect(log.env).not.toHaveProperty("DOTNET_LogEnable");
  expect(findingOn(log, "gc")).toMatch(/^3 collections: 1 of gen 0 and 2 of gen 2; .* paused in all/);
  expect(findingOn(log, "jit")).toMatch(/compilations?: .*at /);
  expect(findingOn(log, "loader")).toMatch(/loaded, and `Acme\.Absent.*` failed to load/);
  expect(findingOn(log, "threadpool")).toMatch(/^It grew to \d+ workers?/);
  expect(log.comment).toMatch(
    /gen 2, Induced.*`System\.FormatException` \| 1 \| 1.*A Release build has no LOG facility/s,
  );

  const [{ path: file }] = log.files;
  const address = path.relative(path.join(settings.home, "files"), file);
  expect(await findKept(settings, address)).toMatchObject({ file });
  expect(await findKept(settings, `${address}/../../../reprobot.db`)).toBeUndefined();
  const longAgo = new Date(Date.now() - (settings.keepDays + 1) * 86_400_000);
  for (const old of [file, path.dirname(file)]) utimesSync(old, longAgo, longAgo);
  expect(await findKept(settings, address)).toBeUndefined();
  await removeExpired(settings);
  expect(() => readFileSync(file)).toThrow("ENOENT");
});

test("two runtimes are compared by their counts", async () => {
  const program = "for (int i = 0; i < Environment.Version.Major; i++) GC.Collect();";
  const log = await useTool("log", program, { preset: "gc", runtimes: ["10", "8"] });
  expect(log.differences).toMatchObject([{ topic: "gc", before: 8, after: 10 }]);
  expect(log.comment).toContain(`The counts differ on ${eight.version} and 10.`);
});

test("a Checked build gets the LOG variables, and its files are gathered", async () => {
  const logging = CORERUN.replace(
    "exec /dotnet",
    'for n in 1 2; do echo "TID 00$n: Loaded class $n, mask $DOTNET_LogFacility"; done > "$DOTNET_LogFile.7"\nexec /dotnet',
  );
  const { folder } = buildOf(eight, { corerun: logging, checked: true });
  const log = await useTool("log", "Console.WriteLine(1);", { preset: "loader", runtime: folder });
  expect(log).toMatchObject({ flavor: "Checked", env: { DOTNET_LogEnable: "1", DOTNET_LogWithPid: "1" } });
  expect(findingOn(log, "clr-log")).toContain("2 messages");
  const gathered = log.files.find(({ name }) => name.startsWith("clr.log"));
  expect(readFileSync(gathered.path, "utf8")).toContain("Loaded class 2, mask 410");
});

test("a Checked build that logs nothing says so", async () => {
  const { folder } = buildOf(eight, { checked: true });
  const log = await useTool("log", "GC.Collect();", { preset: "gc", runtime: folder });
  expect(log.sources).toEqual(["eventpipe", "stress-log"]);
  expect(log.comment).toContain("This Checked build logged nothing for these facilities at level 6.");
});

test("a program is stopped when its logs pass the cap", async () => {
  const program = `using var log = File.Create("/work/.reprobot/logs/clr.log.1");
while (true) { log.Write(new byte[1 << 20]); Thread.Sleep(10); }`;
  const log = await useTool("log", program, { preset: "gc", runtime: "8" });
  expect(log.run.outcome).toBe("output-limit");
  expect(Math.max(...log.files.map(({ bytes }) => bytes))).toBeLessThanOrEqual(32 * 2 ** 20);
});

test("code that does not build gives the reason and no log", async () => {
  expect(await useTool("log", "Console.WriteLine(absent);")).toMatchObject({
    status: "not-run",
    reason: expect.stringContaining("CS0103"),
    sources: [],
  });
});
