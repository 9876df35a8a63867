import nock from "nock";
import { ProbotOctokit } from "probot";
import { afterAll, afterEach, expect, test } from "vitest";
import { fetchIssue } from "../../../src/app/cli/issue-url.js";
import { classify } from "../../../src/app/github/client/failures.js";
import { roleOf } from "../../../src/app/github/client/permissions.js";
import { loadConfig, parseConfig } from "../../../src/app/github/config/config.js";
import { PermanentError, RetryLater } from "../../../src/jobs/failures.js";

nock.disableNetConnect();
afterEach(() => nock.cleanAll());
afterAll(() => nock.restore());

const api = () => nock("https://api.github.com");
const octokit = new ProbotOctokit({ auth: { token: "test" }, retry: { enabled: false }, throttle: { enabled: false } });
const target = { owner: "acme", repo: "widgets" };
const PERMISSION = "/repos/acme/widgets/collaborators/someone/permission";

test.each([
  [200, { permission: "read", role_name: "triage" }, "triage"],
  [200, { permission: "write", role_name: "maintain" }, "maintain"],
  [200, { permission: "write", role_name: "Release manager" }, "write"],
  [200, { permission: "read", role_name: "Gardener", user: { permissions: { triage: true } } }, "triage"],
  [200, { permission: "none", role_name: "" }, "read"],
  [404, {}, "read"],
])("a %i reply of %j is the role %s", async (status, reply, role) => {
  api().get(PERMISSION).reply(status, reply);
  expect(await roleOf(octokit, target, "someone")).toBe(role);
});

test.each([
  [403, { "retry-after": "30" }, RetryLater, 30_000],
  [410, {}, PermanentError, undefined],
])("a %i with %j decides what becomes of the job", async (status, headers, kind, delayMs) => {
  api().get(PERMISSION).reply(status, { message: "No" }, headers);
  const error = await roleOf(octokit, target, "someone").catch(classify);
  expect(error).toBeInstanceOf(kind);
  expect(error.delayMs).toBe(delayMs);
});

test("a config that could not be fetched is not taken for a missing one", async () => {
  api()
    .get(/contents/)
    .reply(500);
  await expect(loadConfig(octokit, target, [])).rejects.toMatchObject({ status: 500 });
});

test("a config too large for GitHub to send is not taken for an empty one", async () => {
  api()
    .get(/contents/)
    .reply(200, { type: "file", size: 2_000_000, content: "" });
  expect((await loadConfig(octokit, target, [])).problems).toEqual([expect.stringContaining("at most")]);
});

test.each([
  ["", []],
  ["\ufeffdryRun: true\r\n", []],
  ["dryRun: true\rtriage:\r  areaLabel: maybe\r", [/^Line 3: `triage.areaLabel`/]],
  ["dryRun: [", [/^Line 1/]],
  ["triage: {}\ndryRun:\u00a0true\nsweep: {}", [/^Line 2: It has a no-break space/]],
  ["dryRun: maybe\nskills:\n  issue-trage: {}", [/^Line 1: `dryRun`/, /Did you mean `issue-triage`/]],
  ["repro:\n  runtimes: [8, ../build]", [/^Line 2: `repro.runtimes.1`: expected a version/]],
])("the config %j has its faults named", (text, faults) => {
  const { problems } = parseConfig(Buffer.from(text), ["issue-triage"]);
  expect(problems).toEqual(faults.map((fault) => expect.stringMatching(fault)));
});

test("a misspelt dry run still writes nothing", () => {
  expect(parseConfig(Buffer.from("dry-run: true"), [])).toMatchObject({
    config: { dryRun: true },
    problems: [expect.stringContaining("`dryRun`")],
  });
});

test("an issue is read from its address, with the token", async () => {
  api()
    .get("/repos/acme/widgets/issues/3")
    .matchHeader("authorization", "token secret")
    .reply(200, { number: 3, title: "T", body: null });
  expect(await fetchIssue("https://github.com/acme/widgets/issues/3#top", { GITHUB_TOKEN: "secret" })).toMatchObject({
    number: 3,
    body: "",
  });
});

test("a missing issue and a foreign address are the caller's mistakes", async () => {
  api()
    .get(/issues/)
    .reply(404);
  await expect(fetchIssue("https://github.com/acme/widgets/issues/3", {})).rejects.toMatchObject({ code: "no-issue" });
  await expect(fetchIssue("https://example.test/acme/widgets/issues/3", {})).rejects.toMatchObject({ code: "bad-url" });
});
