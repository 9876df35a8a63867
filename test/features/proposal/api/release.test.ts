import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withOwnCompiler } from "../../../../src/features/proposal/api/long-job.js";
import { frameworkSource, releaseApi } from "../../../../src/features/proposal/api/release.js";
import { PLAIN_COMPILATION } from "../../../../src/platform/compiler/compiler-protocol.js";
import { PACKAGES_MOUNT } from "../../../../src/platform/nuget/package-store.js";
import { toolchain } from "../../../helpers/toolchain.js";
import { release } from "./build.js";

test("a release's IDs cover the runtime and Microsoft.Extensions, and not ASP.NET Core", async () => {
  const ids = await releaseApi(toolchain, await release("6"));
  expect(ids.has("T:System.Collections.Generic.PriorityQueue`2")).toBe(true);
  expect(ids.has("T:Microsoft.Extensions.Logging.ILogger")).toBe(true);
  expect(ids.has("M:System.IO.Path.Exists(System.String)")).toBe(false);
  expect(ids.has("T:Microsoft.AspNetCore.Http.HttpContext")).toBe(false);
});

test("a release's source compiles as one, with additions to its types and no references", async () => {
  const files = await frameworkSource(toolchain, await release("3.1"));
  const read = (file) => readFileSync(file.replace(PACKAGES_MOUNT, toolchain.packages.root), "utf8");
  const sources = Object.fromEntries(files.map(({ assembly, file }) => [assembly, read(file)]));
  sources.sketch =
    "namespace System.IO; public static partial class Path { public static bool Exists(string path) => File.Exists(GetFullPath(path)); }";
  const request = { ...PLAIN_COMPILATION, name: "Framework", sources, references: [], library: true };
  const { assembly, diagnostics } = await withOwnCompiler(toolchain, ({ compiler }) => compiler.compile(request));
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  expect(assembly).toBeDefined();
});
