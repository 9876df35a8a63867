import { ProbotOctokit } from "probot";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { projectOf, pullAt } from "../../../src/app/github/client/project.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";

const github = new GitHub();
const repository = gitRepository({ "a.txt": "base" });
const target = (number) => ({ installationId: 9, repositoryId: 5, owner: "acme", repo: "widgets", number });
let octokit: InstanceType<typeof ProbotOctokit>;

beforeAll(async () => {
  await github.start();
  github.host(repository.folder);
  const { APP_ID, PRIVATE_KEY, GHE_HOST } = github.env;
  octokit = new ProbotOctokit({
    auth: { appId: APP_ID, privateKey: PRIVATE_KEY, installationId: 9 },
    baseUrl: `http://${GHE_HOST}/api/v3`,
    throttle: { enabled: false },
  });
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(() => github.stop());

function command(number) {
  return github.comment(number, "maintainer", "/reprobot api").payload.comment.updated_at;
}

test("a command keeps the commit that its author saw, even after a forced push", async () => {
  const seen = repository.branch("change", { "a.txt": "seen" });
  const { number } = github.openPullRequestFrom("change");
  const pull = await pullAt(octokit, target(number), command(number));
  expect(pull).toEqual({ head: seen, base: repository.first });

  repository.git("branch", "-D", "change");
  repository.branch("change", { "a.txt": "swapped" });
  github.pushed(number);
  const opened = await projectOf(octokit, target(number), folderWith(), pull).open();
  expect(await opened.readFile(pull.head, "a.txt")).toBe("seen");
});

test("a push between a command and its handling refuses the command", async () => {
  repository.branch("late", { "a.txt": "seen" });
  const { number } = github.openPullRequestFrom("late");
  const time = command(number);
  github.pushed(number);
  await expect(pullAt(octokit, target(number), time)).rejects.toMatchObject({ code: "pushed-since" });
});
