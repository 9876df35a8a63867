import { afterAll, expect, test } from "vitest";
import { codeDiff } from "../../../src/features/explain/code-diff.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { startFeed } from "../../helpers/feed.js";
import { miscount, published, SOURCE, testedRepository, words } from "../../helpers/library.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";
import { useTool } from "../../helpers/tools.js";

const feed = await startFeed(published(["1.0.0", "1.3.0"]));
const settings = { ...readSettings(), home: feed.home };
const toolchain = new Toolchain(settings);
afterAll(() => toolchain.close().finally(feed.close));

const explain = (body, options) =>
  useTool("explain", { title: "", body }, options, { toolchain, settings, allowedPackages: ["Acme.*"] });

test("in a repository, the commits that broke and fixed it are found", async () => {
  const acme = testedRepository();
  const fix = acme.commit({ [SOURCE]: words(false, "// mended\n") }, "Count right");
  const evidence = await explain(miscount(), { repo: acme.folder });
  expect(evidence).toMatchObject({ brokenBy: acme.broke, fixedBy: fix, methods: [] });
  expect(evidence.comment).toMatch(/Broken by \w+ \(#12\).*\+.*Length \+ 1.*Fixed by/s);
  expect(evidence.bisects[0].ends.source).toBe("between `1.0.0` and `1.3.0`");
});

test("with no clone, a package's methods are compared, and one that did not run is left out", async () => {
  const { methods } = await explain(miscount(), { package: ["Acme.Text"] });
  expect(methods).toMatchObject([
    { name: "Acme.Text.Words.Count", assembly: "Acme.Text", diff: expect.stringMatching(/^\+.*Length \+ 1;$/m) },
  ]);
});

test("in .NET, the method on the failure's stack comes first, with a link to its release's source", async () => {
  const { methods, comment } = await explain(bugForm(SUM_OVERFLOW), { runtimes: ["7", "8.0.0"] });
  expect(methods[0]).toMatchObject({
    name: "System.Linq.Enumerable.SumSignedIntegersVectorized",
    source: expect.stringMatching(/dotnet\/runtime\/tree\/\w{40}\/src\/libraries\/System.Linq/),
  });
  expect(comment).toContain("candidates");
});

test("a change in output with no stack is traced too", async () => {
  const body = bugForm({
    code: "Console.Write(new Complex(1, 2).ToString());",
    expected: "`(1, 2)`",
    actual: "`<1; 2>`",
  });
  expect((await explain(body, { runtimes: ["6", "7"] })).methods[0].name).toBe("System.Numerics.Complex.ToString");
});

test("a diff leaves out what was only numbered anew", () => {
  const code = (local, label, step) => `void M()\n{\n\tint ${local} = 0;\n\tgoto ${label};\n\t${local} += ${step};\n}`;
  expect(codeDiff(code("num", "IL_0010", 1), code("num2", "IL_002a", 1))).toBe("");
  expect(codeDiff(code("num", "IL_0010", 1), code("num2", "IL_002a", 2)).match(/^[+-].*/gm)).toEqual([
    "-    num += 1;",
    "+    num2 += 2;",
  ]);
});
