import { expect, test } from "vitest";
import { apiCompat } from "../../../../src/features/proposal/api/api-compat.js";
import { apiDiff } from "../../../../src/features/proposal/api/api-diff.js";
import { readDifferences } from "../../../../src/features/proposal/api/differences.js";
import { apiDiffPage } from "../../../../src/features/proposal/api-diff-page.js";
import { toTerminal } from "../../../../src/platform/page/terminal.js";
import { toolchain } from "../../../helpers/toolchain.js";
import { build } from "./build.js";

const ids = (entries) => entries.map(({ id }) => id);
const forward = (type) => `[assembly: System.Runtime.CompilerServices.TypeForwardedTo(typeof(${type}))]`;

test("ApiCompat tells breaks from additions", async () => {
  const before = await build("public class A { public void M(int x) { } public void Gone() { } } public enum E { V }");
  const after = await build(
    "public class A { public void M(int y) { } public void New() { } } public enum E { V = 1 }",
  );
  const found = await apiCompat(toolchain, before, after, { strict: true });
  expect(found.map(({ kind, id, breaking }) => [kind, id, breaking])).toEqual([
    ["member", "M:A.Gone", true],
    ["member", "M:A.New", false],
    ["enum-value", "F:E.V", true],
    ["parameter-name", "M:A.M(System.Int32)", true],
  ]);
  expect(found[1]).toMatchObject({ code: "CP0002", assembly: "Sample", change: "was added" });
});

test("bytes that are no assembly never pass ApiCompat", async () => {
  const library = await build("public class A { }");
  await expect(apiCompat(toolchain, { ...library, image: Buffer.from("text") }, library)).rejects.toThrow(
    /could not compare/,
  );
  await expect(apiCompat(toolchain, { ...library, name: "../a" }, library)).rejects.toThrow(/cannot take/);
});

test.each([
  ["M:A.M(System.Int32)$0", "M:A.M(System.Int32)", "0"],
  ["T:A`1&lt;0&gt;:[T:B]", "T:A`1", "<0>:[T:B]"],
  ["M:A.M-&gt;int:[T:B]", "M:A.M", "->int:[T:B]"],
  ["M:E.&lt;G&gt;$34AB.M", "M:E.<G>$34AB.M", undefined],
])("the target %s is split into an ID and a detail", (target, id, detail) => {
  const xml = `<Suppression><DiagnosticId>CP9999</DiagnosticId><Target>${target}</Target><Left>/a/L.dll</Left></Suppression>`;
  expect(readDifferences(xml, true)).toMatchObject([{ id, detail, kind: "other", assembly: "L" }]);
});

test("a member that a base type now declares has moved, unless its callers lose it", async () => {
  const before = await build(`public class B<T> { } public class A : B<int> {
    public A(int x) { } public void Up(int x) { } public void Hidden() { } public void Static() { } public void Gone() { }
    public override string ToString() => ""; public int Size => 0; }`);
  const after = await build(`public class B<T> { public B() { } public B(T x) { }
    public void Up(T x) { } protected void Hidden() { } public static void Static() { } }
    public class A : B<int> { public long Size => 0; } public class C { public int N; }`);
  const diff = await apiDiff(toolchain, before, after);
  expect(ids(diff.removed)).toEqual(["M:A.#ctor(System.Int32)", "M:A.Gone", "M:A.Hidden", "M:A.Static"]);
  expect(diff.moved).toEqual([
    { id: "M:A.ToString", how: "base", place: "T:System.Object" },
    { id: "M:A.Up(System.Int32)", how: "base", place: "T:B`1" },
  ]);
  expect(diff.changed).toEqual([
    { id: "P:A.Size", before: "public int Size { get; }", after: "public long Size { get; }" },
  ]);
  const page = toTerminal(apiDiffPage(diff, { before: "a", after: "b" }), { color: false, details: false });
  expect(page).toContain("+ C: public class C { 2 members }");
  expect(page).toContain("- A.Gone: public void Gone()");
  expect(page).toContain("A.Up(System.Int32): inherited from B");
});

test("a forwarded type has moved, but not a member that it lost on the way", async () => {
  const before = await build(
    "namespace System; public class Uri { public string Host => null; public void Gone() { } }",
  );
  const after = await build(forward("System.Uri"));
  const diff = await apiDiff(toolchain, before, after);
  expect(ids(diff.removed)).toEqual(["M:System.Uri.#ctor", "M:System.Uri.Gone"]);
  expect(diff.moved).toEqual([{ id: "T:System.Uri", how: "assembly", place: "System.Runtime" }]);
  const blind = await apiDiff(toolchain, before, { ...after, references: [] });
  expect(blind).toMatchObject({
    removed: [],
    moved: [{ id: "T:System.Uri", how: "missing-assembly", place: "System.Runtime" }],
  });
});
