// The preset for dotnet/runtime, on a small repository of its shape whose build.sh makes a real testhost.
import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { RUNTIME_SCRIPT, rebuildFor } from "../../../src/features/bisect/scripts/script.js";
import { Shell } from "../../../src/platform/sandbox/shell.js";
import { DEFAULT_LIMITS } from "../../../src/platform/sandbox/spec.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository } from "../../helpers/git.js";
import { bugForm } from "../../helpers/reports.js";
import { bisectIn, settings, toolchain } from "./fixtures.js";

const SOURCE = "src/libraries/System.Private.CoreLib/src/HttpUtility.cs";
// As in the real one, what `clr.corelib` builds reaches the testhost only through `libs.pretest`.
const BUILD = `#!/bin/sh -e
shared=$(ls -d $DOTNET_INSTALL_DIR/shared/Microsoft.NETCore.App/* | tail -n 1)
host=artifacts/bin/testhost/net10.0-linux-Release-x64/shared/Microsoft.NETCore.App/10.0.0
test -f artifacts/toolset/11.0.0/Build.proj
test -d $host || { mkdir -p $host; cp $shared/* $host; }
echo "$1 $(cat $NUGET_PACKAGES/mark)" >>$host/commands.txt
case $1 in clr+libs | clr.corelib*)
  dotnet $DOTNET_INSTALL_DIR/sdk/*/Roslyn/bincore/csc.dll -nologo -t:library -out:artifacts/System.Web.HttpUtility.dll \\
    -r:$shared/System.Private.CoreLib.dll ${SOURCE}
esac
case $1 in clr+libs | libs.pretest) cp artifacts/System.Web.HttpUtility.dll $host; esac
`;
const source = (space) => `[assembly: System.Reflection.AssemblyVersion("99.0.0.0")]
namespace System.Web;
public static class HttpUtility
{
    public static string UrlEncode(string text) => text.Replace(" ", "${space}");
}
`;

test("a runtime is bisected between the cuts of its release branches, rebuilding only what changed", async () => {
  const globalJson = JSON.stringify({ tools: { dotnet: toolchain.sdk.version } });
  const repository = gitRepository({
    "build.sh": BUILD,
    "global.json": globalJson,
    "src/coreclr/jit/lower.cpp": "",
    [SOURCE]: "",
  });
  chmodSync(`${repository.folder}/build.sh`, 0o755);
  const older = repository.commit({ [SOURCE]: source("+") });
  repository.branch("release/9.0", { "servicing.txt": "9" });
  repository.commit({ "src/tests/JIT/Test.cs": "" });
  const culprit = repository.commit({ [SOURCE]: source("%20") }, "Escape spaces (#90210)");
  const newer = repository.commit({ "docs/design.md": "" });
  repository.branch("release/10.0", { "servicing.txt": "10" });
  repository.commit({ [SOURCE]: "What main has gained since" });

  const report = bugForm({
    code: 'Console.WriteLine(System.Web.HttpUtility.UrlEncode("a b"));',
    expected: "`a+b`",
    actual: "`a%20b`",
    regression: "It works on .NET 9, and fails on .NET 10.",
  });
  const runtimeBuild = {
    sdk: toolchain.sdk.root,
    packages: folderWith({ mark: "offline", "microsoft.dotnet.arcade.sdk/11.0.0/toolset/Build.proj": "" }),
  };
  chmodSync(runtimeBuild.packages, 0o755);
  const builds = path.join(settings.home, "builds");
  rmSync(builds, { recursive: true, force: true });
  const found = await bisectIn(repository, report, {}, { settings: { ...settings, runtimeBuild } });
  expect(found).toMatchObject({ culprit, ends: { older, newer }, builds: { made: 2 }, suspects: [{ pull: 90210 }] });
  expect(found.diff).toMatchObject([{ members: ["HttpUtility.UrlEncode"] }]);
  expect(
    readdirSync(builds)
      .map((key) => readFileSync(`${builds}/${key}/commands.txt`, "utf8"))
      .sort(),
  ).toEqual(["clr+libs offline\n", "clr+libs offline\nclr.corelib+clr.nativecorelib offline\nlibs.pretest offline\n"]);
  expect(readdirSync(path.join(settings.home, "private-builds"))).toEqual([]);
});

test.each([
  [
    ["src/libraries/System.Linq/src/A.cs", "src/libraries/System.Linq/src/B.cs"],
    /^\(\nexport FOLDER='src\/libraries\/System.Linq\/src'\n.* --no-restore\n\)$/,
  ],
  [
    ["src/libraries/System.Linq/src/A.cs", "src/libraries/System.Net/src/B.cs"],
    /^\(\n.\/build.sh libs -c Release\n\)$/,
  ],
  [
    ["src/libraries/System.Linq/src/A.cs", "src/coreclr/jit/lower.cpp"],
    /build.sh clr -c Release.*libs.pretest[\s\S]*dotnet build/,
  ],
  [["src/libraries/System.Linq/src/A.cs", "eng/Versions.props"], /^everything$/],
])("the rebuild table: %j", (files, commands) => {
  expect(rebuildFor(RUNTIME_SCRIPT.rebuild, files) ?? "everything").toMatch(commands);
});

test("the build's sandbox keeps its files, ends what a command left running, and stops when told", async () => {
  const shell = new Shell({ limits: { ...DEFAULT_LIMITS, timeMs: 120_000 } });
  const bytes = Buffer.alloc(300_000, "\n\0x");
  expect(await shell.run("cat >kept; sleep 100 & echo $! >pid; exit 3", bytes)).toMatchObject({ status: 3 });
  expect((await shell.run("cat kept")).output.equals(bytes)).toBe(true);
  expect(await shell.run("while kill -0 $(cat pid); do sleep 0.01; done; touch /usr/bin/x")).toMatchObject({
    status: 1,
  });
  const controller = new AbortController();
  const endless = shell.run("sleep 1000", undefined, controller.signal);
  controller.abort(new Error("Cancelled"));
  await expect(endless).rejects.toThrow("Cancelled");
});
