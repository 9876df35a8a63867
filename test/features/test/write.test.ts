import { afterAll, expect, test } from "vitest";
import { placeFor } from "../../../src/features/test/conventions.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { startFeed } from "../../helpers/feed.js";
import { projectFile } from "../../helpers/git.js";
import { miscount, PROJECT, published, SOURCE, TESTS, testedRepository, words } from "../../helpers/library.js";
import { bugForm } from "../../helpers/reports.js";
import { useTool } from "../../helpers/tools.js";

const feed = await startFeed(published(["1.0.0", "1.3.0"]));
const settings = { ...readSettings(), home: feed.home };
const toolchain = new Toolchain(settings);
afterAll(() => toolchain.close().finally(feed.close));

const write = ({ folder }, body, title = "Count is off") =>
  useTool("test", { title, body, number: 41 }, { repo: folder }, { toolchain, settings });
const withFramework = (packages, source) =>
  testedRepository({
    "test/Acme.Text.Tests/Acme.Text.Tests.csproj": projectFile({
      packages: { "Microsoft.NET.Test.Sdk": "17.14.1", ...packages },
      references: [`../../${PROJECT}`],
    }),
    [TESTS]: source,
  });

test("a wrong value becomes an NUnit test beside the other issues' tests", async () => {
  const acme = withFramework({ NUnit: "4.3.2", NUnit3TestAdapter: "5.0.0" }, "class Plain { }");
  acme.commit({ "test/Acme.Text.Tests/Issues/Issue7.cs": "namespace Acme.Text.Tests.Issues { class Issue7 { } }" });
  expect(await write(acme, miscount())).toMatchObject({
    path: "test/Acme.Text.Tests/Issues/Issue41.cs",
    source: expect.stringMatching(
      /namespace Acme.Text.Tests.Issues\n\{.*\[Test\]\s+public void CountIsOff.*Is.EqualTo\("2"\)/s,
    ),
    failsOn: ["main"],
    passesOn: ["1.0.0"],
    failure: expect.stringContaining('"3"'),
  });
});

test("an exception that the branch has fixed becomes an MSTest test that passes there", async () => {
  const acme = withFramework({ "MSTest.TestFramework": "3.6.4", "MSTest.TestAdapter": "3.6.4" }, "class Plain { }");
  acme.commit({ [SOURCE]: words(false, "// mended\n") });
  const code = 'class Program { static void Main() { var unused = 1; Words.First("a"); } }';
  const evidence = await write(
    acme,
    bugForm({ code, actual: "`InvalidOperationException: No word is left.`" }),
    "First throws",
  );
  expect(evidence, evidence.reason).toMatchObject({
    failsOn: ["1.3.0"],
    passesOn: ["1.0.0", "main"],
    source: expect.stringContaining("[TestMethod]"),
  });
  expect(evidence.source).not.toContain("unused");
});

test("a report that is not reproduced gets no test", async () => {
  expect(
    await write(testedRepository(), miscount("1.3.0", 'Console.WriteLine(Words.Count("a b c d"));')),
  ).toMatchObject({ source: null, reason: expect.stringContaining("not reproduced") });
});

test.each([
  [["t/ParserTests.cs", "t/Regressions/DateTests.cs"], "t/Regressions/Issue41Tests.cs"],
  [["t/ParserFixture.cs", "t/Bugs/GH_7.cs", "t/Bugs/GH_41.cs"], "t/Bugs/GH_41_2.cs"],
  [["t/ParserSpecs.cs"], "t/Issue41Specs.cs"],
])("among %j it is %s", async (files, path) => {
  expect((await placeFor({ number: 41, title: "" }, { path: "t/T.csproj" }, files, async () => "")).path).toBe(path);
});
