// The background process that keeps the compiler warm between calls of `reprobot repro`.
import { spawn } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { CLI, cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { processesNamed } from "../../helpers/processes.js";
import { eventually } from "../../helpers/server.js";

function newUser(code = "Console.Write(Guid.NewGuid());") {
  const [runtimeFolder, cwd] = [folderWith(), folderWith({ "a.cs": code })];
  const envFor = (seconds) => ({ XDG_RUNTIME_DIR: runtimeFolder, REPROBOT_KEEP_WARM: `${seconds}` });
  const isOwn = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, "utf8").includes(runtimeFolder);
    } catch {
      return false;
    }
  };
  const servers = () => processesNamed("--keep-warm").filter(isOwn);
  onTestFinished(() => {
    for (const pid of servers()) process.kill(Number(pid));
  });
  const repro = (seconds, file = "a.cs") =>
    cli(["repro", file, "--runtimes", "10", "--json"], { cwd, env: envFor(seconds) });
  return { sockets: `${runtimeFolder}/reprobot-${process.getuid()}`, cwd, envFor, servers, repro };
}

const outputOf = ({ stdout }) => JSON.parse(stdout).runs[0].output;

test("calls share one process, each makes its own runs, and the process ends when idle", async () => {
  const { repro, servers } = newUser();
  const first = await repro(120);
  const started = servers();
  const second = await repro(120);
  expect(started).toHaveLength(1);
  expect(outputOf(second)).toMatch(/^[\da-f-]{36}$/);
  expect(outputOf(second)).not.toBe(outputOf(first));
  expect(await repro(120, "missing.cs")).toEqual(await repro(0, "missing.cs"));
  expect(servers()).toEqual(started);

  // Other settings get a new process.
  expect((await repro(5)).code).toBe(0);
  expect(servers()).not.toContain(started[0]);
  await eventually(() => expect(servers()).toEqual([]));
});

test("a call that is interrupted takes its program and the process with it", async () => {
  const marker = `warm${process.pid}`;
  const { cwd, envFor, servers } = newUser(`File.WriteAllText("/proc/self/comm", "${marker}"); Thread.Sleep(9000);`);
  const args = [CLI, "repro", "a.cs", "--runtimes", "10"];
  const call = spawn(process.execPath, args, { cwd, env: { ...process.env, ...envFor(600) }, stdio: "ignore" });
  await eventually(() => expect(processesNamed(marker)).toHaveLength(1));
  expect(servers()).toHaveLength(1);
  call.kill("SIGINT");
  await eventually(() => expect([...servers(), ...processesNamed(marker)]).toEqual([]));
});

test("there is none when it is turned off, or when others could reach its socket", async () => {
  const { repro, servers, sockets } = newUser("Console.Write(1);");
  expect([outputOf(await repro(0)), servers()]).toEqual(["1", []]);
  mkdirSync(sockets, { recursive: true });
  chmodSync(sockets, 0o755);
  expect([outputOf(await repro(120)), servers(), readdirSync(sockets)]).toEqual(["1", [], []]);
});
