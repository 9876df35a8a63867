import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withRepositoryPaths } from "../../../src/app/cli/repository-paths.js";
import { parseConfig } from "../../../src/app/github/config/config.js";
import { cli } from "../../helpers/cli.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { gitRepository, projectFile, XUNIT } from "../../helpers/git.js";
import { libraryRepository, miscount } from "../../helpers/library.js";

const env = { REPROBOT_HOME: freshHome() };

test("init says what it found, shows a comment, and writes only when told to", async () => {
  const acme = libraryRepository({ "test/Acme.Tests/Acme.Tests.csproj": projectFile({ packages: XUNIT }) }, ["1.2.0"]);
  const issues = [
    { number: 1, title: "Count is off", body: miscount("1.2.0") },
    { number: 2, title: "Thanks", body: "A fine library." },
  ];
  const history = `${folderWith({ "all.jsonl": issues.map((issue) => JSON.stringify(issue)).join("\n") })}/all.jsonl`;
  const { stdout } = await cli(["init", "--history", history], { env, cwd: acme.folder });
  expect(stdout).toMatch(
    /^Found `Acme\.Text`\. `main` \(\w+\) builds\..*not on the feed +1\.2\.0.*Tests: `test\/Acme\.Tests.*#1 .*Fixed on `main` but not released.*--write/s,
  );
  expect([stdout.includes("#2"), acme.git("status", "--short")]).toEqual([false, ""]);

  const write = async () =>
    JSON.parse(
      (await cli(["init", acme.folder, "--no-build", "--write", "--action", "acme/reprobot@v1", "--json"], { env }))
        .stdout,
    ).written;
  expect(await write()).toEqual([".github/workflows/reprobot.yml", ".github/reprobot.yml"]);
  expect(readFileSync(`${acme.folder}/.github/workflows/reprobot.yml`, "utf8")).toContain("uses: acme/reprobot@v1");
  expect(parseConfig(readFileSync(`${acme.folder}/.github/reprobot.yml`), []).problems).toEqual([]);
  expect(await write()).toEqual([]);
});

test("a repository with no library, and a folder that is no repository", async () => {
  const app = gitRepository({ "App.csproj": projectFile({ properties: "<OutputType>Exe</OutputType>" }) });
  expect((await cli(["init", app.folder], { env })).stdout).toContain("No library was found");
  expect(await cli(["init", folderWith()], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("is not a git repository"),
  });
});

test("a flag may give a project's full path", async () => {
  const { folder } = libraryRepository({}, []);
  const project = "src/Acme.Text/Acme.Text.csproj";
  expect(
    await withRepositoryPaths(
      { project: `${folder}/${project}`, paths: [`${folder}/src`, "/elsewhere"] },
      `${folder}/src`,
    ),
  ).toEqual({ project, paths: ["src", "/elsewhere"] });
});
