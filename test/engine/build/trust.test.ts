import { expect, onTestFinished, test } from "vitest";
import { grantFor, grantsForBuild } from "../../../src/engine/build/trust.js";
import { Repository } from "../../../src/platform/git/repository.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
// Which packages a repository's default branch allows.
import { startFeed } from "../../helpers/feed.js";
import { gitRepository, projectFile } from "../../helpers/git.js";
import { PROJECT, SOURCE, words } from "../../helpers/library.js";

const PACKAGES = ["Acme.Text", "Used.Now", "Used.Before", "Strangers.Own"].map((id) => ({ id, version: "1.0.0" }));
const using = (id) => ({ [PROJECT]: projectFile({ packages: { [id]: "1.0.0" } }) });
const acme = gitRepository({ ...using("Used.Before"), [SOURCE]: words(false) });
const tagged = acme.branch("release", using("Used.Before"));
acme.git("tag", "v0.1.0", tagged);
acme.commit(using("Used.Now"));
const stranger = acme.branch("pull", using("Strangers.Own"));

async function contextWith(env = {}, feedOptions = {}) {
  const feed = await startFeed(PACKAGES, feedOptions);
  const settings = { ...readSettings(env), home: feed.home };
  const [toolchain, repository] = [new Toolchain(settings), await Repository.open(acme.folder)];
  onTestFinished(() => Promise.all([toolchain.close(), repository.close()]).finally(feed.close));
  return {
    toolchain,
    settings,
    allowedPackages: settings.allowedPackages,
    project: { open: async () => repository },
    progress() {},
  };
}

const grants = (context) => Promise.all(PACKAGES.map(({ id }) => grantFor(id, context)));

test("a snippet gets what the default branch publishes and restores, and a stranger's branch adds nothing", async () => {
  const context = await contextWith();
  expect(await grants(context)).toEqual(["repository", "repository", undefined, undefined]);
  const forBuild = (commits, id) => grantsForBuild(commits, context)(id);
  expect(await forBuild([acme.first], "Used.Before")).toBe("repository");
  expect(await forBuild([tagged], "Used.Before")).toBe("repository");
  expect(await forBuild([stranger], "Used.Now")).toBe("repository");
  expect(await forBuild([stranger], "Strangers.Own")).toBeUndefined();
  expect(await forBuild([stranger, acme.first], "Strangers.Own")).toBeUndefined();
  const attached = gitRepository(using("Strangers.Own")).first;
  expect(await forBuild([attached], "Acme.Text")).toBe("repository");
  expect(await forBuild([attached], "Strangers.Own")).toBeUndefined();
});

test.each([
  ["the allow list lacks `default`", { REPROBOT_ALLOWED_PACKAGES: "Used.Before" }, {}],
  [
    "the source is marked as private",
    { REPROBOT_ALLOWED_PACKAGES: "default,Used.Before", REPROBOT_PRIVATE_SOURCES: "tests" },
    {},
  ],
  ["the source needs credentials", { REPROBOT_ALLOWED_PACKAGES: "default,Used.Before" }, { password: "open sesame" }],
])("only the operator's list counts where %s", async (_, env, feedOptions) => {
  expect(await grants(await contextWith(env, feedOptions))).toEqual([undefined, undefined, "operator", undefined]);
});
