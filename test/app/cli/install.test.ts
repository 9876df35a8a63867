// The package as a user gets it, installed outside the checkout.
import { execFile, execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { bundled } from "../../../src/platform/support/paths.js";
import { cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository } from "../../helpers/git.js";

// Less what `npm test` has set, which names this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/.test(name)),
);
// SQLite's script would compile it for minutes, and `repro` does not use it. Every other script runs.
const SHELL = '#!/bin/sh\n[ "$npm_package_name" = better-sqlite3 ] || exec sh "$@"\n';
env.npm_config_script_shell = path.join(folderWith(), "shell");
writeFileSync(env.npm_config_script_shell, SHELL, { mode: 0o755 });
const npm = (cwd, ...args) => promisify(execFile)("npm", args, { cwd, env });

/** The version that fixed the README's example. */
async function reproWith(program) {
  const cwd = folderWith({ "issue.md": readFileSync(bundled("examples/decimal-zero.md")) });
  const args = ["repro", "issue.md", "--package", "Newtonsoft.Json", "--runtimes", "8", "--json"];
  return JSON.parse((await cli(args, { cwd, launcher: [program] })).stdout).packageComparison.fixedIn;
}

test("from npm pack", async () => {
  const [copy, out] = [folderWith(), folderWith()];
  // A copy, since packing builds, and other tests are running this checkout's build.
  copySources(copy);
  symlinkSync(bundled("node_modules"), path.join(copy, "node_modules"));
  await npm(copy, "pack", "--pack-destination", out);
  // The test below has npm install the dependencies, which takes a minute.
  execFileSync("tar", ["-xzf", readdirSync(out)[0]], { cwd: out });
  symlinkSync(bundled("node_modules"), path.join(out, "package/node_modules"));
  expect(await reproWith(path.join(out, "package/bin/reprobot.js"))).toBe("13.0.3");
});

test("from a git address", async () => {
  const repository = gitRepository({});
  copySources(repository.folder);
  const manifest = JSON.parse(readFileSync(bundled("package.json"), "utf8"));
  // Before it builds, npm installs what the tests and the linters need, and that is 600 MB.
  const { typescript, esbuild } = manifest.devDependencies;
  manifest.devDependencies = { typescript, esbuild, "@types/node": manifest.devDependencies["@types/node"] };
  repository.commit({ "package.json": JSON.stringify(manifest) });
  const folder = folderWith({ "package.json": "{}" });
  await npm(folder, "install", "--prefer-offline", "--no-audit", "--no-fund", `git+file://${repository.folder}`);
  expect(await reproWith(path.join(folder, "node_modules/.bin/reprobot"))).toBe("13.0.3");
});

function copySources(folder) {
  const skipped = /^(node_modules|dist|\.git|\.env)$/;
  for (const name of readdirSync(bundled()).filter((one) => !skipped.test(one)))
    cpSync(bundled(name), path.join(folder, name), { recursive: true });
}
