import { expect, test } from "vitest";
import { apiOf } from "../../../../src/features/proposal/api/api-list.js";
import { updateRef } from "../../../../src/features/proposal/branch/ref-files.js";
import { readTargets } from "../../../../src/features/proposal/branch/target-api.js";
import { PLAIN_COMPILATION } from "../../../../src/platform/compiler/compiler-protocol.js";
import { Repository } from "../../../../src/platform/git/repository.js";
import { frameworkAssets } from "../../../../src/platform/runtimes/reference-packs.js";
import { gitRepository } from "../../../helpers/git.js";
import { toolchain } from "../../../helpers/toolchain.js";

const [runtime] = await toolchain.catalogue.resolve(["10"], () => {});
const { references } = await frameworkAssets(toolchain.packages, runtime, false);

async function target(source, symbols = ["NET"]) {
  const request = {
    ...PLAIN_COMPILATION,
    name: "A",
    sources: { "A.cs": source },
    references,
    symbols,
    library: true,
    nullable: true,
  };
  const { assembly, diagnostics } = await toolchain.compiler.compile(request);
  expect(
    diagnostics.filter(({ severity }) => severity === "error"),
    source,
  ).toEqual([]);
  return (await readTargets(toolchain, [{ name: "A", assembly, references, siblings: new Map(), symbols }]))[0];
}

async function updated(own, before, after) {
  const repository = await Repository.open(gitRepository(own === undefined ? {} : { "ref/A.cs": own }).folder);
  const targets = [await target(after), await target(after, ["NETSTANDARD"])];
  const build = { workspace: { made: new Map() } };
  const subject = {
    repository,
    head: "main",
    folder: "ref",
    build,
    before: await target(before),
    newest: targets[0],
    targets,
  };
  return (await updateRef(toolchain, subject)).files["ref/A.cs"];
}

const BEFORE = `namespace N {
  public enum Color { Red, Green }
  public class Box { public void Gone() { } public int Size() => 0; public void Tail() { } }
  public class Old { }
  public class Empty { }
}`;
const AFTER = `namespace N {
  public enum Color { Red, Green, Blue, Black }
  public class Box : System.IDisposable {
    public long Size() => 0;
    public void Tail() { }
    void System.IDisposable.Dispose() { }
    [System.Obsolete("No")] public string? Name { get; init; }
  }
  public class Empty { public event System.Action? Changed; }
  public static class More { extension(string text) { public bool IsOdd => false; } }
}
namespace N.Inner {
  public record struct Pair(int A) {
#if NET
    public System.Half B => default;
#endif
  }
}`;
const OWN = `// A header.
namespace N
{
    public partial class Box
    {
        public Box() { }
#if NET || NETSTANDARD
        public void Gone() { }
        public void Tail() { }
#endif
        public int Size() { throw null; } // Kept by hand.
    }
    public enum Color
    {
        Red = 0,
        Green = 1
    }
    public partial class Empty { }
    public partial class Old
    {
        public Old() { }
    }
}
`;

test.each([
  ["block namespaces", OWN],
  ["CRLF", OWN.replaceAll("\n", "\r\n")],
  ["a file-scoped namespace", OWN.replace("namespace N\n{\n", "namespace N;\n").replace(/}\n$/, "")],
  ["no file yet", undefined],
])("with %s, the updated reference source compiles to the library's API on each target", async (_, own) => {
  const text = await updated(own, BEFORE, AFTER);
  for (const symbols of [["NET"], ["NETSTANDARD"]]) {
    const api = async (source) => apiOf(toolchain, (await target(source, symbols)).library);
    expect(await api(text)).toEqual(await api(AFTER));
  }
  if (own) expect(text).toMatch(/^\/\/ A header.*\/\/ Kept by hand\./s);
  if (own?.includes("\r")) expect(text).not.toMatch(/[^\r]\n/);
});

test("what the repository left out before stays out", async () => {
  expect(await updated("namespace N { public class Old { } }", BEFORE, BEFORE)).toBeUndefined();
});
