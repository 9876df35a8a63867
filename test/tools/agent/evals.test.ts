import { afterAll, expect, test } from "vitest";
import { loadSkills } from "../../../src/tools/skills/loader.js";
import { cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { finish, ModelServer } from "../../helpers/model.js";

const server = await new ModelServer().start();
afterAll(() => server.stop());

test.each(loadSkills().skills.map(({ name }) => name))("the evals of %s that need no model pass", async (name) => {
  const { stdout } = await cli(["skills", "eval", name, "--no-model", "--json"]);
  const { evals, passed } = JSON.parse(stdout);
  expect(evals.filter(({ state }) => state === "failed")).toEqual([]);
  expect(passed).toBeGreaterThanOrEqual(6);
});

function skillWith(evals) {
  return folderWith({
    "greet/SKILL.md": "---\nname: greet\ndescription: Greets.\n---\nGreet.",
    "greet/workflow.yml": "commands:\n  greet:\n    description: Runs\n    steps:\n      - tool: repro\n",
    "greet/evals/evals.json": JSON.stringify({ evals }),
  });
}

test("each eval runs with and without a model, which alone judges sentences", async () => {
  const assertions = [{ type: "contains_any", check: ["hello", "good day"] }, "It is polite."];
  const args = ["skills", "eval", "greet", "--dir", skillWith([{ id: 1, prompt: "Hi", assertions }]), "--json"];
  const states = ({ stdout }) => JSON.parse(stdout).evals.map((one) => one.assertions.map(({ state }) => state));
  const alone = await cli(args);
  expect([alone.code, states(alone)]).toEqual([1, [["failed", "skipped"]]]);
  server.play(({ system, prompt }) =>
    system.includes("It is polite.")
      ? finish({ holds: prompt.includes("Hello"), why: "It greets." })
      : { text: "Hello." },
  );
  expect(states(await cli(args, { env: server.env("openai") }))).toEqual([
    ["failed", "failed"],
    ["passed", "passed"],
  ]);
});

test("an assertion of an unknown kind is refused", async () => {
  const dir = skillWith([{ id: 1, prompt: "Hi", assertions: [{ type: "regex", check: ["x"] }] }]);
  expect(await cli(["skills", "eval", "greet", "--dir", dir])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/contains_any.*evals\[0\]\.assertions\[0\]/),
  });
});
