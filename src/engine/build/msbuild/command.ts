// Our side of an MSBuild run: a project that drives the others, and targets that note what each one compiled.
import type { Sdk } from "../../../platform/host/sdk.js";
import { FEED_MOUNT } from "../../../platform/nuget/package-store.js";
import { DOC_WARNINGS } from "./diagnostics.js";
import { FRAMEWORK_FILTER, frameworkVariables } from "./frameworks.js";
import { FIND_UNUSED_GENERATORS, unusedGeneratorsTargets } from "./unused-generators.js";
import { type BuildCommand, ROOT, SDK_MOUNT } from "./workspace.js";

export interface BuildPlan {
  projects: string[];
  restore: boolean;
  /** Builds only the framework that is nearest to this one. */
  framework?: string;
  /** A target to call afterwards, in those of the projects that have it. */
  after?: { target: string; projects: string[] };
  properties: Record<string, string>;
  /** The SDK is the operator's choice for this repository, and has all its frameworks. */
  allFrameworks?: boolean;
}

/** Lines of `key=value`, in a file for each project and framework. They are made anew by each run. */
export const NOTES = ".reprobot";
const FOLDER = "msbuild";

const NOTE = `WriteLinesToFile File="${ROOT}/${NOTES}/$([MSBuild]::StableStringHash($(MSBuildProjectFullPath))).$(TargetFramework).target"`;
const TARGETS = `<Project>
  <PropertyGroup Condition="'$(ReprobotDocs)' == 'true' and '$(DocumentationFile)' == '' and '$(IsTestProject)' != 'true'">
    <ReprobotDocFile>$(IntermediateOutputPath)$(AssemblyName).xml</ReprobotDocFile>
    <NoWarn>$(NoWarn);CS1591</NoWarn>
    <WarningsNotAsErrors>$(WarningsNotAsErrors);${DOC_WARNINGS.join(";")}</WarningsNotAsErrors>
  </PropertyGroup>
  <ItemGroup><DocFileItem Include="$(ReprobotDocFile)" /></ItemGroup>
  <ItemGroup Condition="'$(ReprobotPinned)' != ''">
    <PackageReference Update="$(ReprobotPinned)" Version="[$(ReprobotPinnedVersion)]" Condition="'$(ManagePackageVersionsCentrally)' != 'true'" />
    <PackageVersion Update="$(ReprobotPinned)" Version="[$(ReprobotPinnedVersion)]" />
  </ItemGroup>
  <Target Name="ReprobotDropTools" BeforeTargets="CollectPackageReferences" Condition="'$(ReprobotDropped)' != ''">
    <ItemGroup><PackageReference Remove="@(PackageReference)" Condition="'%(PackageReference.PrivateAssets)' == 'all' and $(ReprobotDropped.Contains('|%(PackageReference.Identity)|'))" /></ItemGroup>
  </Target>
  <!-- The testing platform alone writes no file of results, so these tests are run by VSTest. -->
  <Target Name="ReprobotAddTestHost" BeforeTargets="CollectPackageReferences" Condition="('$(EnableNUnitRunner)' == 'true' or '$(EnableMSTestRunner)' == 'true') and '$(UsingMSTestSdk)' != 'true' and '$(TargetFrameworkIdentifier)' == '.NETCoreApp'">
    <ItemGroup>
      <ReprobotReporter Include="@(PackageReference)" Condition="$([System.Text.RegularExpressions.Regex]::IsMatch('%(PackageReference.Identity)', '(?i)^MSTest$|[.](Test[.]Sdk|TestHost|TrxReport)$'))" />
      <PackageReference Include="Microsoft.TestPlatform.TestHost" Version="17.13.0" IsImplicitlyDefined="true" Condition="'@(ReprobotReporter)' == ''" />
    </ItemGroup>
  </Target>
  <Target Name="ReprobotSwapLibrary" AfterTargets="ResolveAssemblyReferences" Condition="'$(ReprobotLibrary)' != '' and '$(TargetFrameworkIdentifier)' == '.NETCoreApp'">
    <ItemGroup>
      <ReprobotSwapped Include="@(ReferencePath)" Condition="Exists('$(ReprobotLibrary)/%(ReferencePath.Filename).dll')" />
      <ReferencePath Remove="@(ReprobotSwapped)" />
      <ReferencePath Include="@(ReprobotSwapped->'$(ReprobotLibrary)/%(Filename).dll')" ReferenceAssembly="" />
    </ItemGroup>
  </Target>
  <Target Name="ReprobotSkipSigning" BeforeTargets="PrepareForBuild;ResolveKeySource">
    <PropertyGroup Condition="'$(AssemblyOriginatorKeyFile)' != '' and (!Exists('$(AssemblyOriginatorKeyFile)') or $(AssemblyOriginatorKeyFile.EndsWith('.pfx')))">
      <SignAssembly>false</SignAssembly><PublicSign>false</PublicSign><DelaySign>false</DelaySign><AssemblyOriginatorKeyFile /><KeyOriginatorFile />
    </PropertyGroup>
  </Target>
  <Target Name="ReprobotNoteStart" BeforeTargets="BeforeBuild">
    <${NOTE} Lines="project=$(MSBuildProjectFullPath);framework=$(TargetFramework);name=$(AssemblyName);type=$(OutputType);test=$(IsTestProject);frameworks=$([MSBuild]::Escape($(ReprobotAll)));kept=$([MSBuild]::Escape($(TargetFrameworks)))" />
  </Target>
  <Target Name="ReprobotNoteInputs" BeforeTargets="CoreCompile">
    <${NOTE} Lines="@(ReferencePath->'reference=%(FullPath)');@(Compile->'source=%(FullPath)');language=$(LangVersion);nullable=$(Nullable);symbols=$([MSBuild]::Escape($(DefineConstants)))" />
  </Target>
  <Target Name="ReprobotNoteOutputs" AfterTargets="Build">
    <${NOTE} Lines="assembly=$(TargetPath);@(DocFileItem->'docs=%(FullPath)')" />
  </Target>
</Project>`;

// A project may set these otherwise.
const DEFAULTS = { SolutionDir: `${ROOT}/`, EnableWindowsTargeting: "true" };
// Source Link is of no use here, and a lock file fits neither fewer frameworks nor another feed.
const OVERRIDES = {
  EnableSourceControlManagerQueries: "false",
  EnableSourceLink: "false",
  EmbedUntrackedSources: "false",
  DeterministicSourcePaths: "false",
  RestoreLockedMode: "false",
};

function driver({ projects, framework, after }: BuildPlan): string {
  const items = (type: string, files: string[]): string =>
    files.map((file) => `<${type} Include="${escaped(`${ROOT}/${file}`)}" />`).join("");
  const each = (type: string): string => `Outputs="%(${type}.Identity)"`;
  const note = (key: string, type: string): string =>
    `<WriteLinesToFile File="${ROOT}/${NOTES}/run" Lines="@(${type}->'${key}=%(Identity)')" Condition="$(MSBuildLastTaskResult)" />`;
  const goOn = 'ContinueOnError="ErrorAndContinue"';
  const nearest = `<MSBuild Projects="@(Entry)" Targets="GetTargetFrameworks" ${goOn}><Output TaskParameter="TargetOutputs" ItemName="Offered" /></MSBuild>
    <GetReferenceNearestTargetFrameworkTask AnnotatedProjectReferences="@(Offered)" CurrentProjectTargetFramework="${escaped(framework ?? "")}" CurrentProjectName="Reprobot" ${goOn}>
      <Output TaskParameter="AssignedProjects" ItemName="Chosen" />
    </GetReferenceNearestTargetFrameworkTask>
    <ItemGroup><Chosen Condition="'%(Chosen.HasSingleTargetFramework)' != 'true'" AdditionalProperties="TargetFramework=%(Chosen.NearestTargetFramework)" /></ItemGroup>`;
  return `<Project DefaultTargets="Build;After">
  <UsingTask TaskName="NuGet.Build.Tasks.GetReferenceNearestTargetFrameworkTask" AssemblyFile="$(MSBuildToolsPath)/NuGet.Build.Tasks.dll" />
  <ItemGroup>${items("Entry", projects)}${items("Later", after?.projects ?? [])}</ItemGroup>
  <Target Name="Restore" ${each("Entry")}>
    <MSBuild Projects="@(Entry)" Targets="Restore" ${goOn} />${note("restored", "Entry")}
  </Target>
  <Target Name="Build" ${each("Entry")}>
    ${framework ? nearest : ""}
    <MSBuild Projects="@(${framework ? "Chosen" : "Entry"})" ${goOn} />${note("built", "Entry")}
  </Target>
  <Target Name="After" ${each("Later")} Condition="'@(Later)' != ''">
    <MSBuild Projects="@(Later)" Targets="${escaped(after?.target ?? "")}" SkipNonexistentTargets="true" ${goOn} />
  </Target>
</Project>`;
}

/** MSBuild is started without the `dotnet` CLI, which would take longer and insist on the SDK of `global.json`. */
export function msbuildCommand(plan: BuildPlan, sdk: Sdk): Pick<BuildCommand, "command" | "files" | "env"> {
  const tools = `${SDK_MOUNT}/sdk/${sdk.version}`;
  const properties = {
    RestoreSources: FEED_MOUNT,
    RestoreAdditionalProjectSources: "",
    ...OVERRIDES,
    ...plan.properties,
  };
  return {
    command: [
      ...["dotnet", "exec", `${tools}/MSBuild.dll`, `/work/${FOLDER}/all.proj`, ...(plan.restore ? ["-restore"] : [])],
      ...[
        "-nologo",
        "-noAutoResponse",
        "-m:1",
        "-tl:off",
        "-v:quiet",
        "-clp:NoSummary;ForceNoAlign;DisableConsoleColor",
      ],
      ...Object.entries(properties).map(([name, value]) => `-p:${name}=${escaped(value)}`),
    ],
    files: {
      [`${FOLDER}/all.proj`]: driver(plan),
      [`${FOLDER}/frameworks.targets`]: FRAMEWORK_FILTER,
      [`${FOLDER}/generators.sh`]: FIND_UNUSED_GENERATORS,
      [`${FOLDER}/generators.targets`]: unusedGeneratorsTargets(`/work/${FOLDER}/generators.sh`),
      // The one place for extra targets that no repository uses for its own.
      [`${FOLDER}/Current/Microsoft.Common.targets/ImportAfter/Reprobot.targets`]: TARGETS,
    },
    env: {
      ...DEFAULTS,
      ...(!plan.allFrameworks &&
        frameworkVariables(
          sdk,
          plan.framework,
          plan.projects.map((file) => `${ROOT}/${file}`),
        )),
      BeforeMicrosoftNETSdkTargets: `/work/${FOLDER}/frameworks.targets`,
      CustomAfterDirectoryBuildTargets: `/work/${FOLDER}/generators.targets`,
      MSBuildUserExtensionsPath: `/work/${FOLDER}`,
      MSBuildExtensionsPath: `${tools}/`,
      MSBuildSDKsPath: `${tools}/Sdks`,
    },
  };
}

/** Safe both in XML and in MSBuild's own syntax. */
function escaped(text: string): string {
  return text.replace(/[^\w./\u0080-\uffff-]/g, (letter) => `%${letter.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export function readNotes(content: Buffer | undefined): (key: string) => string[] {
  const lines = [...new Set(content?.toString().split("\n"))];
  return (key) => lines.filter((line) => line.startsWith(`${key}=`)).map((line) => line.slice(key.length + 1));
}
