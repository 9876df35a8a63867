// A library's repository with a bug in its history, and the same library on a feed.
import { gitRepository, projectFile, XUNIT } from "./git.js";
import { bugForm, output } from "./reports.js";

export const PROJECT = "src/Acme.Text/Acme.Text.csproj";
export const SOURCE = "src/Acme.Text/Words.cs";

/** With `wrong`, `Count` is off by one and `First` throws. */
export function words(wrong, more = "") {
  return `namespace Acme.Text { public static class Words {
    public static int Count(string text) => text.Split(' ').Length${wrong ? " + 1" : ""};
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    public static string First(string text) => ${wrong ? 'throw new System.InvalidOperationException("No word is left.")' : "text"};
    ${more} } }`;
}

/** It broke in 1.2.0, and is fixed on `main` after 1.3.0. */
export function libraryRepository(files = {}, tags = ["1.0.0", "1.1.0", "1.2.0", "1.3.0"]) {
  const repository = gitRepository({ [PROJECT]: projectFile(), [SOURCE]: words(false), ...files });
  repository.git("remote", "add", "origin", "https://github.com/acme/widgets.git");
  for (const version of tags) {
    repository.commit({ [SOURCE]: words(version >= "1.2", `// ${version}\n`) });
    repository.git("tag", `v${version}`);
  }
  return { ...repository, fix: repository.commit({ [SOURCE]: words(false) }, "Count right") };
}

export function published(versions, more = {}) {
  return versions.map((version) => ({
    id: "Acme.Text",
    version,
    source: words(version >= "1.2"),
    repository: "https://github.com/acme/widgets",
    ...more,
  }));
}

export function miscount(version = "1.3.0", code = 'Console.WriteLine(Words.Count("a b"));') {
  return bugForm({ code, expected: output("2"), actual: output("3"), configuration: `Version: ${version}` });
}

export const TESTS = "test/Acme.Text.Tests/WordsTests.cs";

export function wordsTests(members = "") {
  return `using Xunit;
namespace Acme.Text.Tests;
public class WordsTests
{
    [Fact]
    public void Exists() => Assert.NotNull(typeof(Words));
${members}
}
`;
}

/** The bug came with `broke`, between 1.0.0 and 1.3.0, and `main` still has it. */
export function testedRepository(files = {}) {
  const repository = gitRepository({
    [PROJECT]: projectFile(),
    [SOURCE]: words(false),
    "test/Acme.Text.Tests/Acme.Text.Tests.csproj": projectFile({ packages: XUNIT, references: [`../../${PROJECT}`] }),
    [TESTS]: wordsTests(),
    ...files,
  });
  repository.git("remote", "add", "origin", "https://github.com/acme/widgets.git");
  repository.git("tag", "v1.0.0");
  const broke = repository.commit({ [SOURCE]: words(true) }, "Count the last word too (#12)");
  repository.commit({ "README.md": "Counts words." });
  repository.git("tag", "v1.3.0");
  return { ...repository, broke };
}
