import { expect, test } from "vitest";
import { repositoryName } from "../../../src/platform/git/project.js";
import { submoduleAddress } from "../../../src/platform/git/submodules.js";
import { versionTags } from "../../../src/platform/git/version-tags.js";

const tagsOf = (...names) => names.map((tag) => ({ tag, commit: "c", time: 0 }));

test("version tags are read with their usual prefixes, and others are left out", () => {
  const tags = tagsOf(
    "v1.10",
    "1.2.0",
    "release/2.0.0-rc.1",
    "V3.0.0.4",
    "docs-1.0",
    "20240101",
    "nightly",
    "Other-v9.0.0",
  );
  expect(versionTags(tags).map(({ version }) => version)).toEqual(["1.2.0", "1.10.0", "2.0.0-rc.1", "3.0.0.4"]);
  expect(versionTags(tags, "Other").map(({ version }) => version)).toEqual(["9.0.0"]);
});

test.each([
  ["https://github.com/acme/widgets.git", "acme/widgets"],
  ["git@github.com:acme/Acme.Text.git", "acme/Acme.Text"],
  ["https://me:secret@git.example/acme/widgets/tree/main", "acme/widgets"],
  ["/srv/git/widgets", undefined],
])("%s names %s", (address, name) => expect(repositoryName(address)).toBe(name));

test.each([
  ["../common", "https://github.com/acme/common.git"],
  ["../../other/common.git", "https://github.com/other/common.git"],
  ["git@github.com:other/common.git", "https://github.com/other/common.git"],
  ["https://github.com.example/other/common", undefined],
  ["https://me:secret@github.com/other/common", undefined],
  ["https://github.com/other/../common", undefined],
  ["file:///srv/common", undefined],
])("the submodule %s is fetched from %s", (url, address) => {
  expect(submoduleAddress(url, "acme/widgets", "https://github.com")).toBe(address);
});
