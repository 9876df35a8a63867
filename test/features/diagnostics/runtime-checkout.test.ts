// No Checked build, corerun or SuperPMI can be had here. Scripts stand where they would, and say what they were given.
import { chmodSync, cpSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { testsFolder } from "../../../src/platform/runtimes/build-layout.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository, projectFile, XUNIT } from "../../helpers/git.js";
import { toolchain, useTool } from "../../helpers/tools.js";
import { buildOf, CORERUN } from "../../platform/runtimes/builds.js";

const [ten] = await toolchain.catalogue.resolve(["10"], () => {});
const CORE_ROOT = `${testsFolder("Checked")}/Tests/Core_Root`;
const SAYS = 'echo "script: LogEnable=$DOTNET_LogEnable"';
const SPEAKING_CORERUN =
  '#!/bin/sh\necho "corerun: LogEnable=$DOTNET_LogEnable $*"\necho "TID 1: Ran" > "$DOTNET_LogFile.1"\n';

function write(root, name, script) {
  mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  writeFileSync(path.join(root, name), script);
  chmodSync(path.join(root, name), 0o755);
}

function runtimeCheckout(
  build = "echo 'error: no clang'; exit 1",
  buildTests = "",
  tests = projectFile({ packages: XUNIT }),
) {
  const repository = gitRepository({
    ".gitignore": "artifacts\n",
    "src/coreclr/README.md": "",
    "src/tests/GC/Pins/Pins.csproj": projectFile(),
    "src/libraries/System.Linq/tests/System.Linq.Tests.csproj": tests,
  });
  write(repository.folder, "build.sh", `#!/bin/sh\n${build}\n`);
  write(repository.folder, "src/tests/build.sh", `#!/bin/sh\n${buildTests}\n`);
  repository.commit({});
  return repository.folder;
}

test("a CoreCLR test runs through its script, and only corerun gets the variables", async () => {
  const repo = runtimeCheckout();
  cpSync(buildOf(ten, { corerun: SPEAKING_CORERUN, checked: true }).folder, path.join(repo, CORE_ROOT), {
    recursive: true,
  });
  write(repo, `${testsFolder("Checked")}/GC/Pins/Pins/Pins.sh`, `${SAYS}\n"$CORE_ROOT/corerun" Pins.dll\n`);
  const log = await useTool("log", undefined, { repo, test: "src/tests/GC/Pins/Pins.csproj", preset: "gc" });
  expect(log.run.output).toMatch(/^script: LogEnable=\ncorerun: LogEnable=1 --clr-path \S+ --property \S+ Pins\.dll/);
  expect(log.sources).toContain("clr-log");
  expect(log.comment).toContain("already in the checkout");
});

test("a libraries test runs through RunTests.sh on the testhost, with its filter", async () => {
  const repo = runtimeCheckout();
  const { root } = buildOf(ten, { under: `shared/Microsoft.NETCore.App/${ten.version}`, checked: true });
  cpSync(root, path.join(repo, "artifacts/bin/testhost/net10.0-linux-Release-x64"), { recursive: true });
  write(repo, "artifacts/bin/System.Linq.Tests/Release/net10.0/RunTests.sh", `${SAYS}\ncat "$2/dotnet"\n`);
  const log = await useTool("log", undefined, { repo, test: "System.Linq.Tests", filter: "Sum'; id" });
  expect(log.run.output).toMatch(/^script: LogEnable=\n.*'DOTNET_LogEnable=1'.*'-method' '\*Sum'\\''; id\*'/s);
});

/** As Arcade does, it fails offline unless its toolset is in place. */
function checkedBuildInto(folder) {
  return `test -f artifacts/toolset/11.0.0/Build.proj || { echo "error: dotnet package download failed"; exit 1; }
test "$*" = "clr+libs -rc checked -lc release" && test -z "$DOTNET_LogEnable" || exit 1
mkdir -p ${folder} && cd ${folder}
cp "$(ls -d "$DOTNET_ROOT"/shared/Microsoft.NETCore.App/10.* | tail -n 1)"/* .
LC_ALL=C sed -i 's/\\x01\\x00\\x07Release\\x00\\x00/\\x01\\x00\\x07Checked\\x00\\x00/' System.Private.CoreLib.dll`;
}

function withArcade() {
  const packages = folderWith({ "microsoft.dotnet.arcade.sdk/11.0.0/toolset/Build.proj": "" });
  chmodSync(packages, 0o755);
  return { settings: { ...readSettings(), runtimeBuild: { packages } } };
}

test("a CoreCLR test of priority 1 is built, with its filter", async () => {
  const script = `${testsFolder("Checked")}/GC/Pins/Pins/Pins.sh`;
  const repo = runtimeCheckout(
    `${checkedBuildInto(CORE_ROOT)}\nprintf '#!/bin/sh\\n' > corerun && chmod +x corerun`,
    `case "$*" in *-priority1*) ;; *) exit 0 ;; esac
for word; do case $word in -p:TestFilter=*) filter=\${word#*=} ;; esac; done
mkdir -p $(dirname ${script}) && echo "echo built for $filter, given \\$# arguments" > ${script}`,
  );
  const log = await useTool(
    "log",
    undefined,
    { repo, test: "src/tests/GC/Pins/Pins.csproj", filter: "Pinned" },
    withArcade(),
  );
  expect(log.run.output).toBe("built for Pinned, given 0 arguments\n");
});

test("a libraries test's script comes from the target that writes it", async () => {
  const script = "artifacts/bin/System.Linq.Tests/Release/net10.0/RunTests.sh";
  const project = `<Project><Target Name="Restore" /><Target Name="Build" /><Target Name="GenerateRunScript">
<WriteLinesToFile File="../../../../${script}" Lines="echo generated" /></Target></Project>`;
  const repo = runtimeCheckout(
    checkedBuildInto(`artifacts/bin/testhost/net10.0-linux-Release-x64/shared/Microsoft.NETCore.App/${ten.version}`),
    "",
    project.replace("<Project>", "<Project><PropertyGroup><IsTestProject>true</IsTestProject></PropertyGroup>"),
  );
  const log = await useTool("log", undefined, { repo, test: "System.Linq.Tests" }, withArcade());
  expect(log.run.output).toBe("generated\n");
});

test("a Checked runtime is built once, without the variables, and then taken from the cache", async () => {
  const repo = runtimeCheckout(checkedBuildInto(CORE_ROOT));
  const context = withArcade();
  const said = [];
  for (const _ of [1, 2]) {
    const log = await useTool(
      "log",
      "GC.Collect();",
      { repo, preset: "gc" },
      { ...context, progress: (line) => said.push(line) },
    );
    expect(log).toMatchObject({ flavor: "Checked", notes: [expect.stringMatching(/was built from.*experimental/)] });
  }
  expect(said.filter((line) => line.startsWith("Building a Checked runtime"))).toHaveLength(1);
});

test("where that build fails, a release stands in and the comment says why", async () => {
  const log = await useTool("log", "GC.Collect();", { repo: runtimeCheckout(), preset: "gc" });
  expect(log.comment).toMatch(/1 collection.*Release build has no LOG.*no Checked build.*error: no clang/s);
});

test("SuperPMI collects and then compares through the checkout's script", async () => {
  const { root, folder } = buildOf(ten, { under: CORE_ROOT, corerun: CORERUN, checked: true });
  const options = { runtime: folder, base: buildOf(ten, { checked: true }).folder };
  await expect(useTool("superpmi", "Console.WriteLine(1);", options)).rejects.toThrow("superpmi.py");
  write(root, "src/coreclr/scripts/superpmi.py", '#!/bin/sh\necho "$*"\ntest "$1" = collect\n');
  expect((await useTool("superpmi", "Console.WriteLine(1);", options)).steps).toMatchObject([
    { exitCode: 0, output: expect.stringMatching(/^collect \S+\/corerun .*Repro\.dll -output_mch_path/) },
    { exitCode: 1, output: expect.stringMatching(/^asmdiffs -mch_files .* -base_jit_path \/base\/libclrjit\.so/) },
  ]);
  await expect(useTool("superpmi", "Console.WriteLine(1);", { ...options, base: "8" })).rejects.toThrow("a release");
});
