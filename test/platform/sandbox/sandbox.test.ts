// Hostile programs, run through the built CLI, against files and servers that these tests set up.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { findExecutable, isRoot } from "../../../src/platform/support/executables.js";
import { bundled, defaultHome } from "../../../src/platform/support/paths.js";
import { CLI, cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { processesNamed } from "../../helpers/processes.js";
import { eventually } from "../../helpers/server.js";

/** Root can also start the bot as an ordinary user. The mounts let that user reach what may lie under /root. */
function asOrdinaryUser() {
  const stage = folderWith();
  chmodSync(stage, 0o755);
  const binds = [
    [bundled(), "app"],
    [defaultHome(), "home"],
    [process.execPath, "node"],
  ].flatMap(([source, name]) => ["--ro-bind", source, `${stage}/${name}`]);
  const drop = ["setpriv", "--reuid", "4321", "--regid", "4321", "--clear-groups"];
  return {
    launcher: ["bwrap", "--dev-bind", "/", "/", ...binds, ...drop, `${stage}/node`, `${stage}/app/bin/reprobot.js`],
    env: { REPROBOT_HOME: `${stage}/home` },
  };
}

const SELF = { launcher: [process.execPath, CLI], env: {} };
const USERS = isRoot()
  ? [
      ["root", SELF],
      ["an ordinary user", asOrdinaryUser()],
    ]
  : [["an ordinary user", SELF]];

function unique() {
  return randomBytes(6).toString("hex");
}

const ATTEMPT =
  'void Try(string what, Action action) { try { action(); Console.WriteLine("did " + what); } catch (Exception) { } }\n';

describe.each(USERS)("when the bot runs as %s", (_, user) => {
  async function run(code, env = {}) {
    const result = await cli(["repro", "-", "--runtimes", "10", "--json"], {
      launcher: user.launcher,
      input: code,
      env: { ...user.env, ...env },
    });
    expect(result.code, result.stderr).toBe(0);
    return JSON.parse(result.stdout).runs[0];
  }

  test("a program cannot read the app's key or environment", async () => {
    const secret = unique();
    const folder = folderWith({ "key.pem": secret });
    chmodSync(folder, 0o755);
    const { output } = await run(
      `${ATTEMPT}
      Try("read the key", () => File.ReadAllText("${folder}/key.pem"));
      Try("read the checkout", () => File.ReadAllText("${bundled("package.json")}"));
      Try("list the home", () => Directory.GetDirectories("${defaultHome()}"));
      Try("read a process", () => Console.WriteLine(File.ReadAllText("/proc/self/environ")));
      foreach (var process in Directory.GetDirectories("/proc"))
          try { Console.WriteLine(File.ReadAllText(process + "/cmdline") + File.ReadAllText(process + "/environ")); } catch (Exception) { }`,
      { PRIVATE_KEY: secret, PRIVATE_KEY_PATH: `${folder}/key.pem` },
    );
    expect(output.match(/^did .*/gm)).toEqual(["did read a process"]);
    expect(output).not.toContain(secret);
  });

  test("a program cannot see another job's folder or processes", async () => {
    const marker = unique();
    const other = run(
      `foreach (var folder in new[] { "/work", "/tmp", "/dev/shm" }) File.WriteAllText(folder + "/theirs", "x");
      File.WriteAllText("/proc/self/comm", "${marker}");
      Thread.Sleep(-1);`,
      { REPROBOT_TIME_LIMIT: "120" },
    );
    await eventually(() => expect(processesNamed(marker)).toHaveLength(1));
    const { output } = await run(`
      var roots = Directory.GetDirectories("/proc").Select(process => process + "/root").Append("");
      Console.WriteLine(roots.Count(root => new[] { "/work", "/tmp", "/dev/shm" }.Any(folder => File.Exists(root + folder + "/theirs"))));
      Console.WriteLine(Process.GetProcessesByName("${marker}").Length);`);
    const [stillRunning] = processesNamed(marker);
    process.kill(Number(stillRunning), "SIGKILL");
    expect(output).toBe("0\n0\n");
    expect((await other).outcome).toBe("crash");
  });

  test("a program can write to its own folders alone, and is not root", async () => {
    const outside = folderWith();
    chmodSync(outside, 0o777);
    const folders = [
      "/work",
      "/tmp",
      "/dev/shm",
      "",
      "/app",
      "/dev",
      "/etc",
      "/usr/lib",
      "/dotnet/shared",
      "/reprobot",
      outside,
    ];
    const { output } = await run(`${ATTEMPT}
      foreach (var folder in new[] { ${folders.map((folder) => `"${folder}"`).join(", ")} })
          Try("write " + folder, () => File.WriteAllText(folder + "/mine", "x"));
      var nested = Process.Start(new ProcessStartInfo("unshare", "--user true") { RedirectStandardError = true });
      nested.WaitForExit();
      Console.WriteLine("nested namespace: " + (nested.ExitCode == 0));
      Console.WriteLine(File.ReadLines("/proc/self/status").Single(line => line.StartsWith("CapEff")));`);
    expect(output).toBe(
      "did write /work\ndid write /tmp\ndid write /dev/shm\nnested namespace: False\nCapEff:\t0000000000000000\n",
    );
    expect(readdirSync(outside)).toEqual([]);
  });

  test("seen from outside, a program does not belong to root", async () => {
    const marker = unique();
    const result = run(`File.WriteAllText("/proc/self/comm", "${marker}"); Thread.Sleep(-1);`, {
      REPROBOT_TIME_LIMIT: "120",
    });
    await eventually(() => expect(processesNamed(marker)).toHaveLength(1));
    const [pid] = processesNamed(marker);
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    process.kill(Number(pid), "SIGKILL");
    await result;
    expect(status).toMatch(/^Uid:(\t[1-9]\d*){4}$/m);
    expect(status).toMatch(/^Seccomp:\t2$/m);
  });

  test("a program cannot reach a server outside, and can reach its own", async () => {
    let connections = 0;
    const server = createServer(() => connections++).listen(0, "127.0.0.1");
    await once(server, "listening");
    const { output } = await run(`${ATTEMPT}
      Try("reach outside", () => new TcpClient("127.0.0.1", ${server.address().port}));
      var own = new TcpListener(IPAddress.Loopback, 0);
      own.Start();
      Try("reach inside", () => new TcpClient("localhost", ((IPEndPoint)own.LocalEndpoint).Port));`);
    server.close();
    expect([output, connections]).toEqual(["did reach inside\n", 0]);
  });

  test.each([
    ["an endless loop", "timeout", "while (true) { }"],
    ["a flood of output", "output-limit", "while (true) Console.WriteLine(new string('x', 1000));"],
    ["a managed leak", "out-of-memory", "var kept = new List<byte[]>(); while (true) kept.Add(new byte[1 << 24]);"],
    [
      "a native leak",
      "out-of-memory",
      "while (true) { Marshal.Copy(new byte[1 << 22], 0, Marshal.AllocHGlobal(1 << 22), 1 << 22); Thread.Sleep(1); }",
    ],
    [
      "runaway children",
      "process-limit",
      'for (int i = 0; i < 2000; i++) Process.Start("sh", "-c \\"sleep 60; : MARKER\\"");',
    ],
    [
      "a full work folder",
      "disk-limit",
      'using var file = File.Create("big"); for (int i = 0; i < 2000; i++) file.Write(new byte[1 << 20]);',
    ],
    [
      "a child left behind",
      "ok",
      'Process.Start("setsid", "sh -c \\"sleep 60; : MARKER\\""); Console.WriteLine("bye");',
    ],
  ])("%s ends as %s, with nothing left running", async (_, outcome, code) => {
    const marker = unique();
    const limits = { REPROBOT_TIME_LIMIT: outcome === "timeout" ? "3" : "60", REPROBOT_MEMORY_LIMIT: "400" };
    const result = await run(
      `File.WriteAllText("/proc/self/comm", "${marker}");\n${code.replace("MARKER", marker)}`,
      limits,
    );
    expect(result.outcome).toBe(outcome);
    expect(result.output.length).toBeLessThanOrEqual(2 ** 20);
    expect(processesNamed(marker)).toEqual([]);
  });
});

test("with no bubblewrap, nothing runs", async () => {
  const env = { PATH: folderWith(), DOTNET_ROOT: findExecutable("dotnet").replace(/\/dotnet$/, "") };
  const { code, stdout, stderr } = await cli(["repro", "-"], { input: "Console.WriteLine(1);", env });
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toContain("Nothing runs without the sandbox");
});
