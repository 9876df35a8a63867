// Real git repositories, and small libraries to put in them.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { folderWith } from "./folders.js";

export const AUTHOR = { name: "Test", email: "test@example.invalid" };

const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: AUTHOR.name,
  GIT_AUTHOR_EMAIL: AUTHOR.email,
  GIT_COMMITTER_NAME: AUTHOR.name,
  GIT_COMMITTER_EMAIL: AUTHOR.email,
};

export function git(folder, ...args) {
  return execFileSync("git", args, { cwd: folder, env: ENV, encoding: "utf8", stdio: "pipe" }).trim();
}

/** A repository whose `main` has one commit of `files`. In later commits, null removes a file. */
export function gitRepository(files) {
  const folder = folderWith();
  git(folder, "init", "-b", "main");
  function commit(changes, message = "Change files") {
    for (const [name, content] of Object.entries(changes)) {
      const file = path.join(folder, name);
      mkdirSync(path.dirname(file), { recursive: true });
      if (content === null) rmSync(file);
      else writeFileSync(file, content);
    }
    git(folder, "add", "--all");
    git(folder, "commit", "--allow-empty", "-m", message);
    return git(folder, "rev-parse", "HEAD");
  }
  /** Commits on a new branch, and goes back to `main`. */
  function branch(name, changes, from = "main") {
    git(folder, "checkout", "-b", name, from);
    const id = commit(changes, `Work on ${name}`);
    git(folder, "checkout", "main");
    return id;
  }
  return { folder, first: commit(files, "Start"), commit, branch, git: (...args) => git(folder, ...args) };
}

/** An empty repository to push to. */
export function bareRepository() {
  const folder = folderWith();
  git(folder, "init", "--bare", "-b", "main");
  return { folder, git: (...args) => git(folder, ...args) };
}

/** `references` are paths of projects, relative to this one. `packages` are versions by id. */
export function projectFile({ frameworks = "net10.0", properties = "", references = [], packages = {} } = {}) {
  const element = frameworks.includes(";") ? "TargetFrameworks" : "TargetFramework";
  const items = [
    ...references.map((file) => `<ProjectReference Include="${file}" />`),
    ...Object.entries(packages).map(([id, version]) => `<PackageReference Include="${id}" Version="${version}" />`),
  ];
  return `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <${element}>${frameworks}</${element}>
    <LangVersion>latest</LangVersion>
    <Nullable>enable</Nullable>${properties}
  </PropertyGroup>
  <ItemGroup>${items.join("\n    ")}</ItemGroup>
</Project>
`;
}

export const XUNIT = { "Microsoft.NET.Test.Sdk": "17.14.1", xunit: "2.9.3", "xunit.runner.visualstudio": "3.1.4" };

/** The class `Acme.Text.Words`, with `Count(string)` and any further members. */
export function wordsSource(members = "") {
  return `namespace Acme.Text;

/// <summary>Works on words.</summary>
public static class Words
{
    /// <summary>Counts the words of a text.</summary>
    public static int Count(string text) => text.Split(' ').Length;
${members}
}
`;
}

/** The xUnit class `WordsTests`, with the passing test `Counts` and any further members. */
export function wordsTests(members = "") {
  return `using Acme.Text;
using Xunit;

public class WordsTests
{
    [Fact] public void Counts() => Assert.Equal(2, Words.Count("a b"));
${members}
}
`;
}

/** The reference source of `wordsSource`, with any further members. */
export function wordsReference(members = "") {
  return `// Licensed under the MIT license.

namespace Acme.Text
{
    public static partial class Words
    {
        public static int Count(string text) { throw null; }
${members}    }
}
`;
}

/** The library Acme.Text and its tests in an ordinary layout: `files` for `gitRepository`, and their paths. */
export function ordinaryLibrary(options = {}) {
  const paths = {
    project: "src/Acme.Text/Acme.Text.csproj",
    source: "src/Acme.Text/Words.cs",
    testProject: "test/Acme.Text.Tests/Acme.Text.Tests.csproj",
    tests: "test/Acme.Text.Tests/WordsTests.cs",
  };
  return { ...paths, files: libraryFiles(paths, options) };
}

/** The same in dotnet/runtime's layout, with a `ref/` folder. */
export function runtimeLibrary(options = {}) {
  const home = "src/libraries/Acme.Text";
  const paths = {
    project: `${home}/src/Acme.Text.csproj`,
    source: `${home}/src/Acme/Text/Words.cs`,
    testProject: `${home}/tests/Acme.Text.Tests.csproj`,
    tests: `${home}/tests/WordsTests.cs`,
    refProject: `${home}/ref/Acme.Text.csproj`,
    ref: `${home}/ref/Acme.Text.cs`,
  };
  const refProject = projectFile({ ...options, properties: "<NoWarn>CS8597;CS1591</NoWarn>" });
  const files = { ...libraryFiles(paths, options), [paths.refProject]: refProject, [paths.ref]: wordsReference() };
  return { ...paths, files };
}

function libraryFiles({ project, source, testProject, tests }, options) {
  const references = [path.relative(path.dirname(testProject), project)];
  return {
    [project]: projectFile(options),
    [source]: wordsSource(),
    [testProject]: projectFile({ references, packages: XUNIT }),
    [tests]: wordsTests(),
  };
}
