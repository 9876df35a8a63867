// Docker, systemd and GitHub's runners cannot be started here, so their files are held against their documented rules.
import { readFileSync } from "node:fs";
import path from "node:path";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { bundled } from "../../src/platform/support/paths.js";

const read = (file) => readFileSync(bundled(file), "utf8");

test("no key or file of variables reaches the Docker image, in whatever folder it lies", () => {
  // Docker anchors each pattern at the root.
  const patterns = read(".dockerignore").trim().split("\n");
  const copied = ["key.pem", "deploy/key.pem", "deploy/app.env", ".env", "deploy/.env", "src/index.ts"].filter(
    (file) => !patterns.some((pattern) => path.posix.matchesGlob(file, pattern)),
  );
  expect(copied).toEqual(["src/index.ts"]);
});

test("the systemd unit can read a clone in a home folder, and cannot write there", () => {
  expect(/^ProtectHome=(.*)/m.exec(read("deploy/reprobot@.service"))[1]).toBe("read-only");
});

test("the workflow never lets one comment's run cancel another's, and runs the edits of one issue in turn", () => {
  // GitHub's `&&` and `||` work as JavaScript's do.
  const [, expression] = /\$\{\{(.+)\}\}/.exec(parse(read("deploy/workflow.yml")).concurrency);
  const groupOf = (run_id, event) => runInNewContext(expression, { github: { run_id, event } });
  const issue = { number: 7 };
  const commands = [100, 101].map((run) => groupOf(run, { issue, comment: { id: 1 } }));
  expect(new Set([...commands, groupOf(102, { issue })]).size).toBe(3);
  expect(groupOf(103, { issue })).toBe(groupOf(102, { issue }));
});

test("the Action and the image use a Node for which SQLite comes compiled, and no action that runs on Node 20", () => {
  const { steps } = parse(read("action.yml")).runs;
  const majors = steps.flatMap(({ uses }) => (uses ? Number(/@v(\d+)$/.exec(uses)[1]) : []));
  expect(Math.min(...majors)).toBeGreaterThanOrEqual(5);
  const nodes = [steps[0].with["node-version"], Number(/^FROM node:(\d+)/.exec(read("Dockerfile"))[1])];
  expect(Math.min(...nodes)).toBeGreaterThanOrEqual(22);
});

test("the app asks for what a mention of a team needs", () => {
  expect(parse(read("app.yml")).default_permissions.members).toBe("read");
});
