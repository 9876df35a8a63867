// Which of a project's target frameworks are built. A restore covers them all, so one that cannot be had stops the rest.
import type { Sdk } from "../../../platform/host/sdk.js";
import { majorOf } from "../../../platform/support/versions.js";

const OTHER_PLATFORMS =
  "[^;]*-(android|ios|maccatalyst|macos|tvos|tizen)[^;]*|(uap|monoandroid|monotouch|xamarin|tizen|portable|sl|wp)[^;]*";

const replace = (text: string, pattern: string): string =>
  `$([System.Text.RegularExpressions.Regex]::Replace('${text}', '${pattern}', ''))`;

/** The SDK imports this right after the project file. Where nothing would be left, the build's own error says why. */
export const FRAMEWORK_FILTER = `<Project><PropertyGroup Condition="'$(TargetFrameworks)' != '' and '$(ReprobotUnwanted)' != ''">
  <ReprobotAll>;${replace("$(TargetFrameworks)", "\\s")};</ReprobotAll>
  <ReprobotKept>${replace("$(ReprobotAll)", "$(ReprobotUnwanted)")}</ReprobotKept>
  <ReprobotKept Condition="'$(ReprobotKept)' == ';' and '$(ReprobotUnusable)' != ''">${replace("$(ReprobotAll)", "$(ReprobotUnusable)")}</ReprobotKept>
  <ReprobotKept Condition="$(ReprobotEntries.Contains('|$(MSBuildProjectFullPath)|'))">$([System.Text.RegularExpressions.Regex]::Match('$(ReprobotPreferred)|$(ReprobotAll)', '$(ReprobotNearest)').Value)</ReprobotKept>
  <TargetFrameworks Condition="'$(ReprobotKept.Trim(&quot;;&quot;))' != ''">$([MSBuild]::Unescape($(ReprobotKept.Trim(';'))))</TargetFrameworks>
</PropertyGroup><PropertyGroup Condition="'$(ReprobotLanguage)' != '' and ('$(LangVersion)' == 'latest' or '$(LangVersion)' == 'latestMajor')">
  <LangVersion>$(ReprobotLanguage)</LangVersion>
</PropertyGroup></Project>`;

/** What `LangVersion` `latest` meant in a year, or nothing where that is still so. A newer C# binds some old code otherwise. */
export function languageOfYear(year: number, sdk: Sdk): string {
  // C# 9 came with .NET 5 in 2020, and each has had one new version a year since.
  const language = Math.max(9, year - 2011);
  return language < majorOf(sdk.version) + 4 ? `${language}` : "";
}

/**
 * The variables of `FRAMEWORK_FILTER`. With a `framework` to run on, each of `entries` gets only its nearest one, and
 * the projects that they refer to keep what could serve it.
 */
export function frameworkVariables(sdk: Sdk, framework: string | undefined, entries: string[]): Record<string, string> {
  const upTo = (major: number): string[] =>
    Array.from({ length: Math.max(0, major - 4) }, (_, index) => `net${major - index}.0`);
  const known = upTo(majorOf(sdk.version));
  const tooNew = `(?!${known.join("|")})net\\d\\d\\.\\d[^;]*`;
  if (!framework) return { ReprobotUnwanted: `(?i)(?<=;)(${tooNew}|${OTHER_PLATFORMS});` };
  const major = Math.min(Number(/^net(\d+)/.exec(framework)?.[1] ?? 3), majorOf(sdk.version));
  const older = [
    "netcoreapp3.1",
    "netcoreapp3.0",
    "netstandard2.1",
    "netstandard2.0",
    "netcoreapp2.2",
    "netcoreapp2.1",
    "netcoreapp2.0",
  ];
  const oldest = ["netcoreapp1.1", "netcoreapp1.0", ...[6, 5, 4, 3, 2, 1, 0].map((minor) => `netstandard1.${minor}`)];
  return {
    ReprobotUnwanted: `(?i)(?<=;)(?!(${[...known, ...older].join("|")});)[^;]*;`,
    // For a project that has none of those.
    ReprobotUnusable: "(?i)(?<=;)(?!netstandard1\\.)[^;]*;",
    ReprobotEntries: `|${entries.join("|")}|`,
    ReprobotPreferred: `;${[...upTo(major), ...older, ...oldest].join(";")};`,
    // The first of the preferred frameworks, before the bar, that also stands after it.
    ReprobotNearest: "(?i)(?<=;)([^;|]+)(?=;.*\\|.*;\\1;)",
  };
}

/** Higher for a framework that needs a newer runtime. */
export function rankOf(framework: string): number {
  const [, family, version, platform] = /^(netstandard|netcoreapp|net)(\d+\.\d+)(-)?/.exec(framework) ?? [];
  if (!family) return 0;
  return family === "netstandard" ? Number(version) : 10 + Number(version) - (platform ? 0.01 : 0);
}
