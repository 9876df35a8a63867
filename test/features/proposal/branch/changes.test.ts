import { expect, test } from "vitest";
import { chooseProject, findProjects } from "../../../../src/engine/build/msbuild/projects.js";
import { findChanges } from "../../../../src/features/proposal/branch/changes.js";
import { Repository } from "../../../../src/platform/git/repository.js";
import { gitRepository, projectFile, runtimeLibrary, XUNIT } from "../../../helpers/git.js";
import { toolchain } from "../../../helpers/toolchain.js";

const runtime = runtimeLibrary();
const FILES = {
  ...runtime.files,
  [runtime.project]: '<Project><ItemGroup><Compile Include="$(CommonPath)System\\Shared.cs" /></ItemGroup></Project>',
  "src/libraries/Acme.Text/gen/Generator.csproj": projectFile(),
  "src/libraries/Common/src/System/Shared.cs": "",
  "Core/Core.csproj":
    '<Project><!-- <OutputType>Exe</OutputType> --><ItemGroup><Compile Include="..\\Linked\\*.cs" /></ItemGroup></Project>',
  "Core/Checks/Checks.csproj": projectFile({ references: ["..\\..\\Extra\\Extra.csproj"], packages: XUNIT }),
  "Extra/Extra.csproj": Buffer.from(`\ufeff${projectFile({ references: ["../Core/Core.csproj"] })}`, "utf16le"),
  "samples/Demo/Demo.csproj": projectFile({ references: ["../../Core/Core.csproj"] }),
};
const { folder, branch } = gitRepository(FILES);
const repository = await Repository.open(folder);
let count = 0;
const changed = (files) => findChanges(repository, "main", branch(`b${count++}`, files), { toolchain });

test.each([
  ["Core/Deep/New.cs", ["Core"]],
  ["Linked/New.cs", ["Core"]],
  ["Core/Checks/New.cs", []],
  ["samples/Demo/New.cs", []],
  ["src/libraries/Common/src/System/Shared.cs", ["Acme.Text"]],
  [runtime.ref, ["Acme.Text"]],
  ["Directory.Build.props", ["Core", "Extra", "Acme.Text"]],
])("a change to %s concerns %j", async (file, names) => {
  expect((await changed({ [file]: "// new" })).subjects.map(({ project }) => project.name)).toEqual(names);
});

test("tests are found through references and by the layout", async () => {
  const { subjects } = await changed({ "Core/A.cs": "", [runtime.source]: "" });
  expect(subjects.map(({ tests }) => tests)).toEqual([["Core/Checks/Checks.csproj"], [runtime.testProject]]);
});

test("ref/ is found by the layout or by the library's name, and a library without one gets none", async () => {
  const { subjects } = await changed({ "Core/A.cs": "", "api/ref/Extra.cs": "", [runtime.source]: "" });
  expect(subjects.map(({ ref }) => ref)).toEqual([
    undefined,
    { folder: "api/ref" },
    { folder: "src/libraries/Acme.Text/ref", project: runtime.refProject },
  ]);
});

test("a library that moves is neither new nor deleted", async () => {
  const moved = await changed({ "Extra/Extra.csproj": null, "src/Extra/Extra.csproj": projectFile() });
  expect(moved).toMatchObject({ deleted: [], subjects: [{ earlier: "Extra/Extra.csproj" }] });
  expect(await changed({ "Extra/Extra.csproj": null })).toMatchObject({ deleted: ["Extra"], subjects: [] });
});

test("a project is chosen by its path, folder or name, and a vague choice is refused with examples", async () => {
  const projects = await findProjects(repository, "main", { toolchain });
  for (const given of [runtime.testProject, "./src/libraries/Acme.Text/", "Acme.Text.Tests"]) {
    expect(chooseProject(projects, "test", given).path).toBe(runtime.testProject);
  }
  expect(() => chooseProject(projects, "library")).toThrow("more than one library project");
  expect(() => chooseProject(projects, "test", "../elsewhere")).toThrow("no test project at `../elsewhere`");
});

test("project files are evaluated, with their properties, conditions and shared files", async () => {
  const { folder } = gitRepository({
    "Directory.Build.props": `<Project><PropertyGroup><Root>$(MSBuildThisFileDirectory)</Root></PropertyGroup>
      <ItemGroup Condition="$(MSBuildProjectName.EndsWith('.Checks'))"><PackageReference Include="xunit" /></ItemGroup></Project>`,
    "A/A.csproj": `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup Condition="false"><OutputType>Exe</OutputType></PropertyGroup>
      <ItemGroup><Compile Include="$(Root)shared\\**\\*.cs" /><!-- <ProjectReference Include="../B/A.Checks.csproj" /> --></ItemGroup></Project>`,
    "B/A.Checks.csproj": `<Project Sdk="Some.Packaged.Sdk/1.0"><ItemGroup><ProjectReference Include="$(Root)A/A.csproj" /></ItemGroup></Project>`,
    "C/Broken.csproj": "<Project",
  });
  const other = await Repository.open(folder);
  expect(await findProjects(other, "main", { toolchain }).finally(() => other.close())).toMatchObject([
    { path: "A/A.csproj", kind: "library", references: [], includes: ["shared/**/*.cs"] },
    { path: "B/A.Checks.csproj", kind: "test", references: ["A/A.csproj"] },
    { path: "C/Broken.csproj" },
  ]);
});
