import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { processesNamed } from "../../helpers/processes.js";
import { eventually } from "../../helpers/server.js";

test("ending `setup` ends the build that it started", async () => {
  const home = folderWith();
  const child = spawn(process.execPath, [CLI, "setup"], { env: { ...process.env, REPROBOT_HOME: home } });
  const builds = () => processesNamed(`${home}/host`);
  await eventually(() => expect(builds()).not.toEqual([]));
  child.kill("SIGKILL");
  await eventually(() => expect(builds()).toEqual([]));
  const [partial] = readdirSync(`${home}/host`);
  expect(existsSync(`${home}/host/${partial}/bin/Reprobot.Host.dll`)).toBe(false);
});
