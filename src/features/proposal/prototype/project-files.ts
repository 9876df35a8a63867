// A prototype from an issue as the files of a branch: a library, its reference source, the usage and the tests.
import type { LibraryImage } from "../api/library.js";
import { referenceSource } from "../api/reference-source.js";
import type { Brief } from "../study.js";
import type { PrototypeBuild } from "./build.js";
import type { Tried } from "./runner.js";

export async function projectFiles(
  library: LibraryImage,
  build: PrototypeBuild,
  trial: Tried,
  { context }: Brief,
): Promise<Record<string, string>> {
  const { sources, target, nullable } = build;
  const project = `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>${target}</TargetFramework>
    <Nullable>${nullable ? "enable" : "disable"}</Nullable>
    <AllowUnsafeBlocks>true</AllowUnsafeBlocks>
    <GenerateDocumentationFile>true</GenerateDocumentationFile>
  </PropertyGroup>
</Project>
`;
  return Object.fromEntries([
    ...Object.entries(sources).map(([name, text]) => [`src/${name}`, text]),
    [`src/${library.name}.csproj`, project],
    [`ref/${library.name}.cs`, await referenceSource(context.toolchain, library, { style: "compilable" })],
    ...trial.usage.map(({ program }, index) => [`usage/Usage${index === 0 ? "" : index + 1}.cs`, program]),
    ...(trial.testProgram ? [["tests/Tests.cs", trial.testProgram]] : []),
  ]);
}
