import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { apiCompat } from "../../../../src/features/proposal/api/api-compat.js";
import { apiOf } from "../../../../src/features/proposal/api/api-list.js";
import { rebuild } from "../../../../src/features/proposal/api/rebuild.js";
import { referenceSource } from "../../../../src/features/proposal/api/reference-source.js";
import { toolchain } from "../../../helpers/toolchain.js";
import { build } from "./build.js";

const library = await build(readFileSync(new URL("Features.cs", import.meta.url), "utf8"));
const proposal = await referenceSource(toolchain, library, { style: "proposal" });
const compilable = await referenceSource(toolchain, library, { style: "compilable" });

const flat = (source) => source.replace(/\s+/g, " ").trim();
const sketch = (source, options = {}) =>
  referenceSource(
    toolchain,
    { sketch: source, assemblies: [], references: library.references },
    { style: "proposal", ...options },
  );

test.each([
  ["constraints", "class Generic<TKey, TValue> where TKey : notnull where TValue : class?, IDisposable, new()"],
  ["newer constraints", "void Blit<T, TSpan>() where T : unmanaged where TSpan : allows ref struct;"],
  ["an override's constraint", "public override T? Find<T>(T? fallback) where T : default;"],
  ["variance", "public delegate ref readonly TOut Pick<in TIn, TOut>(TIn from);"],
  ["nullability, tuples and dynamic", "(int Count, string? Name)[] Pairs(dynamic source, List<string?>? names);"],
  ["defaults", String.raw`(string text = "a\"b\n", char mark = '\'', float ratio = 0.5F, long? size = null, `],
  ["enum and struct defaults", "Sides sides = Sides.Left | Sides.Right, CancellationToken token = default);"],
  ["defaults without a name", "(Sides sides = (Sides)8, Sides? maybe = Sides.Left, decimal price = -2.5M, "],
  ["a default before a keyword", "Early([Optional, DefaultParameterValue(3)] int first, int @class);"],
  ["constants", "public const double Missing = double.NaN; public const decimal Price = 1.50M;"],
  [
    "ref kinds",
    "ref int Refs(ref int a, in int b, out int c, ref readonly int d, scoped ref int e, scoped Span<int> f);",
  ],
  ["params", "Many(params int[] items); public static void Many(params ReadOnlySpan<string> items);"],
  ["pointers", "public static unsafe void Pointers(int* data, delegate* unmanaged[Cdecl]<int, void> callback);"],
  ["checked operators", "public static Money operator checked +(Money a, Money b);"],
  ["conversions", "explicit operator int(Money money); public static implicit operator Money(int cents);"],
  ["compound assignment", "public void operator -=(Money other);"],
  ["static interface members", "static virtual bool IsExact { get; } static abstract TSelf Zero { get; }"],
  ["default interface members", "virtual string Describe(); sealed void Print();"],
  ["explicit implementations", "static Money IAddable<Money>.operator -(Money a);"],
  ["records", "public record Person { public Person(string Name, int Age); public int Age { get; init; }"],
  ["a record's own members", "public void Deconstruct(out string Name); public override string ToString(); }"],
  ["record structs", "public readonly record struct Point { public Point(int X);"],
  ["required members", "public required string School { get; init; }"],
  ["ref structs", "public readonly ref struct Window<T> { public readonly ref readonly T First; [UnscopedRef]"],
  ["readonly members", "public readonly int Cents { get; }"],
  ["extension methods", "public static int Classic(this string text); extension("],
  ["static extension members", "extension(Path) { public static bool IsHidden(string? path); }"],
  ["generic extensions", "extension<TItem>(List<TItem> list) { public bool IsEmpty { get; } public TItem Pop(); }"],
  ["enums", "[Flags] public enum Sides : byte { None = 0, Left = 1, Right = 2, }"],
  ["nested types", "protected internal class Nested<TInner> where TInner : struct, TKey { public Nested(); } }"],
  ["attributes", `[Obsolete("Use Many.", DiagnosticId = "F1")] [return: NotNullIfNotNull("text")] public static`],
  ["accessors", "public int Id { get; } [AllowNull] public string Name { get; protected set; }"],
  ["indexers and events", '[IndexerName("Corners")] public int this[int index] { get; } public abstract event'],
  ["hiding", "public new void Blit<T, TSpan>();"],
])("a proposal shows %s", (_, expected) => {
  expect(flat(proposal)).toContain(expected);
});

test("what no caller can see is left out", () => {
  for (const source of [proposal, compilable]) {
    expect(source).not.toMatch(/Secret|Hidden\(\)|IInternal|currency|Debugger|StateMachine|get_|EqualityContract/);
  }
  expect(proposal).toMatch(/^namespace Features;\n\npublic struct Buffer\n/);
  expect(proposal).not.toMatch(/throw|partial|_dummy/);
});

test("compilable source builds an assembly with the same API, and so the same source", async () => {
  const { assembly: image, diagnostics, lost } = await rebuild(toolchain, library, compilable);
  expect({ diagnostics, lost }).toEqual({ diagnostics: [], lost: [] });
  const copy = { ...library, image };
  expect(await apiCompat(toolchain, library, copy, { strict: true })).toEqual([]);
  expect(await referenceSource(toolchain, copy, { style: "compilable" })).toBe(compilable);
});

test("a rebuild names the declarations that came back different", async () => {
  const { lost } = await rebuild(toolchain, library, compilable.replace("ratio = 0.5F", "ratio = 1F"));
  expect(lost).toEqual([expect.stringContaining("Calls.Defaults")]);
});

test("compilable source keeps what ApiCompat does not check", () => {
  expect(flat(compilable)).toMatch(/#nullable disable public string Name\(string key\)/);
  expect(flat(compilable)).toMatch(/struct Money : \S+ { (#nullable enable )?private object _dummy;/);
  expect(flat(compilable)).toContain("private protected Square() : base(default(string), out int _)");
});

test("the order of declarations makes no difference", async () => {
  const members = ["public void B(int a) { }", "public int A;", "public void B(string a) { }", "public class N { }"];
  const write = async (list) =>
    referenceSource(toolchain, await build(`public class C { ${list.join(" ")} }`), { style: "compilable" });
  expect(await write(members.toReversed())).toBe(await write(members));
});

test("a subset shows existing types as partial", async () => {
  const only = ["M:Features.Generic`2.Nested`1.#ctor", "T:Features.Sides", "F:Features.Sides.Left"];
  const existing = ["T:Features.Generic`2", "T:Features.Generic`2.Nested`1"];
  expect(flat(await referenceSource(toolchain, library, { style: "proposal", only, existing }))).toBe(
    "namespace Features; public partial class Generic<TKey, TValue> { protected internal partial class Nested<TInner> " +
      "{ public Nested(); } } [Flags] public enum Sides : byte { Left = 1, }",
  );
});

test("extension members fold into a type that could declare them", async () => {
  const folded = flat(await referenceSource(toolchain, library, { style: "proposal", foldExtensions: true }));
  expect(folded).toContain(
    "System.IO { public static partial class Path { public static bool IsHidden(string? path); }",
  );
  expect(folded).toContain("public partial class List<T> { public bool IsEmpty { get; } public T Pop(); }");
  expect(folded).toContain("extension(List<int> numbers) { public int Total { get; } }");
});

test("a class that only carries folded members goes", async () => {
  const source = "static class E { extension(string text) { public bool IsBlank => true; } }";
  expect(flat(await sketch(source, { foldExtensions: true }))).toBe(
    "namespace System; public sealed partial class String { public bool IsBlank { get; } }",
  );
});

test("a sketch that does not compile is shown as it was meant", async () => {
  const source = `namespace N;
    class Pool<T> : Unknown.Base<T>, IWidget where T : IThing {
      Pool(Size size = Size.Large);
      [Mystery(1,2)] public async Job<Widget?[]> RentAsync(System.Nope.Token token = default, int count = Most);
      public const int Limit = Other.Limit;
      void IWidget.Spin();
      private int secret;
      ...
    }
    public enum Size2 { Small, Large = Unknown }`;
  expect(flat(await sketch(source))).toBe(
    "namespace N; public class Pool<T> : Unknown.Base<T>, IWidget where T : IThing { " +
      "public const int Limit = Other.Limit; public Pool(Size size = Size.Large); [Mystery(1, 2)] " +
      "public Job<Widget?[]> RentAsync(System.Nope.Token token = default, int count = Most); void IWidget.Spin(); } " +
      "public enum Size2 { Small = 0, Large = Unknown, }",
  );
});

test("the list has documentation IDs, and no accessors or generated methods", async () => {
  const entries = await apiOf(toolchain, library);
  const inExtensions = entries.filter(({ container }) => container === "T:Features.Extensions");
  expect(inExtensions.map(({ name }) => name)).toEqual(["Classic", "IsHidden", "Pop", "IsEmpty", "Total"]);
  expect(inExtensions[1]).toMatchObject({
    id: "M:Features.Extensions.IsHidden(System.String)",
    kind: "method",
    signature: "extension(Path) public static bool IsHidden(string? path)",
    extends: "T:System.IO.Path",
  });
  expect(entries.find(({ id }) => id === "T:Features.Sides")).toMatchObject({ kind: "type", container: "N:Features" });
});
