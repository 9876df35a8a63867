// No Checked build, corerun or SuperPMI can be had here. Scripts stand where they would, and say what they were given.
import { chmodSync, cpSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { testsFolder } from "../../../src/platform/runtimes/build-layout.js";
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

function runtimeCheckout(build = "echo 'error: no clang'; exit 1") {
  const repository = gitRepository({
    ".gitignore": "artifacts\n",
    "src/coreclr/README.md": "",
    "src/tests/GC/Pins/Pins.csproj": projectFile(),
    "src/libraries/System.Linq/tests/System.Linq.Tests.csproj": projectFile({ packages: XUNIT }),
  });
  write(repository.folder, "build.sh", `#!/bin/sh\n${build}\n`);
  write(repository.folder, "src/tests/build.sh", "#!/bin/sh\n");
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
  expect(log.comment).toContain("the checkout's own build");
});

test("a libraries test runs through RunTests.sh on the testhost, with its filter", async () => {
  const repo = runtimeCheckout();
  const { root } = buildOf(ten, { under: `shared/Microsoft.NETCore.App/${ten.version}`, checked: true });
  cpSync(root, path.join(repo, "artifacts/bin/testhost/net10.0-linux-Release-x64"), { recursive: true });
  write(repo, "artifacts/bin/System.Linq.Tests/Release/net10.0/RunTests.sh", `${SAYS}\ncat "$2/dotnet"\n`);
  const log = await useTool("log", undefined, { repo, test: "System.Linq.Tests", filter: "Sum'; id" });
  expect(log.run.output).toMatch(/^script: LogEnable=\n.*'DOTNET_LogEnable=1'.*'-method' '\*Sum'\\''; id\*'/s);
});

test("a Checked runtime is built once, without the variables, and then taken from the cache", async () => {
  const repo = runtimeCheckout(`test "$*" = "clr+libs -rc checked -lc release" && test -z "$DOTNET_LogEnable" || exit 1
mkdir -p ${CORE_ROOT} && cd ${CORE_ROOT}
cp "$(ls -d "$DOTNET_ROOT"/shared/Microsoft.NETCore.App/10.* | tail -n 1)"/* .
LC_ALL=C sed -i 's/\\x01\\x00\\x07Release\\x00\\x00/\\x01\\x00\\x07Checked\\x00\\x00/' System.Private.CoreLib.dll`);
  const said = [];
  for (const _ of [1, 2]) {
    const log = await useTool("log", "GC.Collect();", { repo, preset: "gc" }, { progress: (line) => said.push(line) });
    expect(log).toMatchObject({ flavor: "Checked", notes: [expect.stringContaining("was built from")] });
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
