import { describe, expect, test } from "vitest";
import { readCircumstances } from "../../src/report/circumstances.js";
import { readClaim } from "../../src/report/claims/claim.js";
import { isConcrete } from "../../src/report/claims/expectation.js";
import { readTopic } from "../../src/report/claims/topic.js";
import { decodeText } from "../../src/report/decode.js";
import { blocksOf, readDocument } from "../../src/report/document.js";
import { readEnvironment } from "../../src/report/environment.js";
import { readProject } from "../../src/report/project.js";
import { readVersions } from "../../src/report/versions.js";
import { bugForm, csharp, output } from "../helpers/reports.js";

const read = (report) => readDocument({ title: "", body: typeof report === "string" ? report : bugForm(report) });

describe("sections and blocks", () => {
  test.each([
    ["### Expected behavior\n\n3", "expected"],
    ["**Actual result**\n\n3", "actual"],
    ["Some text\nExpected: 3", "expected"],
    ["## To reproduce\n\n#### Program.cs\n\n3", "repro"],
    ["### Reproduction Steps\n\nNote: 3", "repro"],
  ])("%j ends in the section %s", (body, section) => expect(read(body).parts.at(-1).section).toBe(section));

  test.each([
    [
      "no fence",
      "Look:\nvar list = new List<int>();\nlist.Add(2 * 3 * 4);\nIt fails.",
      "var list = new List<int>();\nlist.Add(2 * 3 * 4);",
    ],
    ["an indent", "Look:\n\n    Run();\n", "Run();"],
    ["a list item", "1. Run\n   ```cs\n   Run();\n   ```", "Run();"],
    ["HTML", "<pre><code>Run&lt;int&gt;();</code></pre>", "Run<int>();"],
    ["a fold", `<details><summary>Code</summary>\n\n${csharp("Run();")}\n\n</details>`, "Run();"],
  ])("code is found with %s", (_, body, code) => expect(blocksOf(read(body)).map(({ text }) => text)).toEqual([code]));

  test.each([
    ["x".repeat(300_000), "limit is 262144"],
    [`${"> ".repeat(5000)}deep`, "more than 32 deep"],
    ["[a]".repeat(5000), "brackets"],
  ])("input past a limit is refused by name (%#)", (body, message) => expect(() => read(body)).toThrow(message));

  test("UTF-16 is decoded, and a legacy code page is refused with its line", () => {
    for (const bytes of [
      Buffer.from("\ufeffé", "utf16le"),
      Buffer.from("\ufeffé", "utf16le").swap16(),
      Buffer.from("é", "utf16le"),
      Buffer.from("\ufeffé"),
    ]) {
      expect(decodeText(bytes, "file")).toBe("é");
    }
    expect(() => decodeText(Buffer.from("ok\ncafé!", "latin1"), "file")).toThrow("line 2");
  });
});

describe("claims", () => {
  const thrown = (type, message) => ({ kind: "throws", chain: [{ type, ...(message && { message }) }] });
  test.each([
    [{ actual: "It throws a `FormatException`." }, [["actual", thrown("FormatException")]]],
    [{ actual: "> System.IO.IOException: Pipe is broken." }, [["actual", thrown("IOException", "Pipe is broken.")]]],
    [{ expected: "No `FormatException` is thrown." }, []],
    [{ expected: "An exception.", actual: "It doesn't throw." }, []],
    [
      { actual: "It prints “tea”, but should print “coffee”." },
      [
        ["actual", { text: "tea" }],
        ["expected", { text: "coffee" }],
      ],
    ],
    [{ actual: "The call never returns." }, [["actual", { kind: "hangs" }]]],
    [{ actual: "Memory grows indefinitely, and it takes forever." }, []],
    [{ actual: "It dies of a stack overflow." }, [["actual", { kind: "crashes", how: "stack-overflow" }]]],
    [{ description: "I did what they say on Stack Overflow." }, []],
    [{ description: "That is not valid and I expect a FormatException." }, [["expected", thrown("FormatException")]]],
    [{ actual: "Segmentation fault" }, [["actual", { kind: "crashes", how: "fault" }]]],
    [{ actual: "It exits with code 3." }, [["actual", { kind: "exits", code: 3 }]]],
    [{ actual: "The response is 500." }, [["actual", { kind: "responds", status: 500 }]]],
    [
      { actual: output("error SYSLIB1031: Duplicate type name") },
      [["actual", { kind: "diagnoses", id: "SYSLIB1031" }]],
    ],
    [
      { description: output("System.TimeoutException: Too slow.\n   at System.Foo.Bar()"), actual: "See above." },
      [["actual", { frames: ["System.Foo.Bar"] }]],
    ],
  ])("%j", (report, checks) => {
    const { expectations } = readClaim(read(report), { isProgram: ({ language }) => language === "csharp" });
    expect(expectations.filter(isConcrete).map(({ role, check }) => [role, check])).toMatchObject(checks);
  });

  test("a result keeps the version that it is about", () => {
    const { expectations } = readClaim(read({ actual: "It prints `3` on .NET 7 and `2` on .NET 8." }), {
      isProgram: () => false,
    });
    expect(expectations.filter(isConcrete)).toMatchObject([
      { role: "expected", about: "7" },
      { role: "actual", about: "8" },
    ]);
  });
});

test.each([
  [{ configuration: "SDK 9.0.306" }, ["9"], []],
  [{ configuration: "Runtime 8.0.3, Ubuntu 22.04", regression: "Works on .NET 6 and 7." }, ["8.0.3"], ["6", "7"]],
  [{ description: "After we upgraded from .NET Core 3.1 to net6.0 it fails." }, ["6"], ["3.1"]],
  [{ configuration: "Windows 10, Debian 12, 8 cores, .NET Framework 4.8" }, [], []],
  [{ description: 'It throws "The key was not present in the dictionary" on .NET 9.' }, ["9"], []],
  [{ description: "On .NET 8 I get IOException: The file is not present." }, ["8"], []],
  [{ configuration: ".NET 9 Preview 3" }, ["9.0.0-preview"], []],
])("%j names the versions", (report, failing, working) =>
  expect(readVersions(read(report))).toMatchObject({ failing, working }),
);

test("other platforms are noticed, and the form's own questions are not", () => {
  expect(readCircumstances(read({ configuration: "macOS, Native AOT" })).elsewhere).toEqual(["macOS", "Native AOT"]);
  expect(
    readCircumstances(read({ configuration: "What is the architecture (x64, x86, ARM, ARM64)? Linux" })).elsewhere,
  ).toEqual([]);
});

test("the environment is taken from the report, within the allow list, and never from a workaround", () => {
  const description =
    "The culture is tr-TR, on a single core, with `DOTNET_ReadyToRun=0` and DOTNET_STARTUP_HOOKS=/x.dll.";
  expect(readEnvironment(read({ description, workaround: "Set DOTNET_TieredPGO=0" }), [])).toEqual({
    env: { LANG: "tr_TR.UTF-8", DOTNET_PROCESSOR_COUNT: "1", DOTNET_ReadyToRun: "0" },
    ignored: ["DOTNET_STARTUP_HOOKS"],
  });
});

test("packages are read from every way of naming them, and only well-formed ids", () => {
  const xml = '<PackageReference Version="[1.2.3]" Include="A.One" />\n...\n<PackageReference Include="../evil" />';
  const steps = `${output(xml)}\n${csharp("#:package B.Two@2.*")}\nRun \`dotnet add package C.Three --version 3.0.0\``;
  expect(readProject(read({ steps })).packages).toEqual([
    { id: "A.One", version: "[1.2.3]" },
    { id: "B.Two", version: "2.*" },
    { id: "C.Three", version: "3.0.0" },
  ]);
});

test("an environment variable's value is not what a report is about", () => {
  const document = readDocument({ title: "", body: "With `LANG=tr_TR`, `Path.Combine` differs." });
  expect(readTopic(document, []).names).toEqual(["Path", "Combine"]);
});
