import { spawn } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { text } from "node:stream/consumers";
import { bundled } from "../../src/platform/support/paths.js";

export const CLI = bundled("bin/reprobot.js");

/** Runs the built CLI from a folder that is not the checkout. */
export async function cli(args, { env = {}, input = "", cwd = tmpdir(), launcher = [process.execPath, CLI] } = {}) {
  const child = spawn(launcher[0], [...launcher.slice(1), ...args], { cwd, env: { ...process.env, ...env } });
  child.stdin.on("error", () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}
