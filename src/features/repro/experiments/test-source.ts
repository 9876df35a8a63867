// Writes a program as a test class, for any of the three usual test frameworks.
import { shortName } from "../../../engine/judge/seen.js";
import { hasMain, rootCalls } from "../../../engine/workloads/repair/entry-point.js";
import type { Chunk, Layout } from "../../../engine/workloads/repair/layout.js";
import { asClass, joinParts, layOut, withModifiers } from "../../../engine/workloads/repair/layout.js";
import type { Compiler } from "../../../platform/compiler/compiler.js";
import { allItems, applyEdits, indent, insert, setAccess } from "../../../platform/compiler/edits.js";
import { unique } from "../../../platform/support/text.js";

export type TestFramework = "xunit" | "nunit" | "mstest";

export interface TestStyle {
  framework: TestFramework;
  className: string;
  methodName: string;
  namespace?: string;
  fileScoped?: boolean;
  /** A line above the class. */
  comment?: string;
}

/** What the test asserts. With neither, it is enough that the program ends. */
export interface Wanted {
  exception?: { type: string; message?: string };
  output?: { text: string; whole: boolean };
}

interface Dialect {
  using: string;
  classAttribute: string;
  methodAttribute: string;
  equal(expected: string, actual: string): string;
  contains(expected: string, actual: string): string;
}

const DIALECTS: Record<TestFramework, Dialect> = {
  xunit: {
    using: "Xunit",
    classAttribute: "",
    methodAttribute: "[Fact]",
    equal: (expected, actual) => `Assert.Equal(${expected}, ${actual});`,
    contains: (expected, actual) => `Assert.Contains(${expected}, ${actual});`,
  },
  nunit: {
    using: "NUnit.Framework",
    classAttribute: "[TestFixture]\n",
    methodAttribute: "[Test]",
    equal: (expected, actual) => `Assert.That(${actual}, Is.EqualTo(${expected}));`,
    contains: (expected, actual) => `Assert.That(${actual}, Does.Contain(${expected}));`,
  },
  mstest: {
    using: "Microsoft.VisualStudio.TestTools.UnitTesting",
    classAttribute: "[TestClass]\n",
    methodAttribute: "[TestMethod]",
    equal: (expected, actual) => `Assert.AreEqual(${expected}, ${actual});`,
    contains: (expected, actual) => `StringAssert.Contains(${actual}, ${expected});`,
  },
};
const TASK = "System.Threading.Tasks.Task";
const PRINTING = /\b(?:System\.)?Console\.(?:Out\.)?(?=Write(?:Line)?\b)|\b(?:System\.)?Console\.Out\b/g;

/** Undefined where the program's entry point cannot be called from a test. */
export async function writeTest(
  program: string,
  wanted: Wanted,
  style: TestStyle,
  compiler: Compiler,
): Promise<string | undefined> {
  const { className, methodName } = style;
  const dialect = DIALECTS[style.framework];
  // Tests run side by side, so each needs a writer of its own in place of the console.
  const redirects = wanted.output !== undefined && program.search(PRINTING) >= 0;
  const owner = [style.namespace, className].filter(Boolean).join(".");
  const writer = program.includes("namespace ") ? `global::${owner}.Output` : `${className}.Output`;
  const source = redirects
    ? program.replace(PRINTING, (found) => `${writer}${found.endsWith(".") ? "." : ""}`)
    : program;
  const parts = await callable(source, compiler);
  if (!parts) return undefined;
  const { layout, statements, awaits } = parts;
  const call = `${awaits ? "await " : ""}Repro();`;
  const check = checkOf(wanted, call, redirects, dialect);
  const returns = awaits ? `async ${TASK}` : "void";
  // Nested, the program's types cannot clash with the test project's. Extension methods cannot be nested.
  const isNested = ({ item }: Chunk): boolean =>
    item.kind !== "namespace" && !item.members.some(({ parameters }) => parameters.some(({ receiver }) => receiver));
  const [nested, apart] = layout.types.every(isNested) ? [layout.types, []] : [[], layout.types];
  const isInlined = check === call && !/\breturn\b/.test(statements);
  const members = [
    redirects
      ? 'internal static readonly System.IO.StringWriter Output = new System.IO.StringWriter { NewLine = "\\n" };'
      : "",
    `${dialect.methodAttribute}\npublic ${returns} ${methodName}()\n{\n${indent(isInlined ? statements : check)}\n}`,
    isInlined ? "" : `private static ${returns} Repro()\n{\n${indent(statements)}\n}`,
    ...nested.map((chunk) => withModifiers(chunk, ["public"])),
  ];
  const header = `${style.comment ? `// ${style.comment}\n` : ""}${dialect.classAttribute}public class ${className}`;
  const own = joinParts([
    asClass(header, [
      joinParts(members).replaceAll(
        `${className}.Output.`,
        program.includes("namespace ") ? `${className}.Output.` : "Output.",
      ),
    ]),
    ...apart.filter(({ item }) => item.kind !== "namespace").map(({ text }) => text),
  ]);
  const foreign = apart.filter(({ item }) => item.kind === "namespace").map(({ text }) => text);
  const body = !style.namespace
    ? own
    : style.fileScoped && foreign.length === 0
      ? `namespace ${style.namespace};\n\n${own}`
      : `namespace ${style.namespace}\n{\n${indent(own)}\n}`;
  const usings = unique([...layout.usings.map((line) => line.replace(/^global /, "")), `using ${dialect.using};`]);
  return joinParts([usings.join("\n"), layout.attributes.join("\n"), body, ...foreign]);
}

function checkOf(
  { exception, output }: Wanted,
  call: string,
  redirects: boolean,
  { equal, contains }: Dialect,
): string {
  if (exception) {
    const caught = `var errors = new System.Collections.Generic.List<System.Exception>();\ntry { ${call} } catch (System.Exception error) { errors.Add(error); }`;
    const message =
      exception.message === undefined ? [] : [equal(JSON.stringify(exception.message), "errors[0].Message")];
    return [
      caught,
      equal(JSON.stringify(shortName(exception.type)), 'errors.Count == 0 ? "no exception" : errors[0].GetType().Name'),
      ...message,
    ].join("\n");
  }
  if (!output) return call;
  const compare = output.whole ? equal : contains;
  const capture = redirects ? [] : ["var Output = new System.IO.StringWriter();", "System.Console.SetOut(Output);"];
  return [...capture, call, compare(JSON.stringify(output.text), "Output.ToString().Trim()")].join("\n");
}

/** The statements that run the program, and the rest of it. */
async function callable(
  program: string,
  compiler: Compiler,
): Promise<{ layout: Layout; statements: string; awaits: boolean } | undefined> {
  let source = program;
  let outline = await compiler.outline(source);
  let call = "";
  const main = allItems(outline.items).find((item) => hasMain([item]));
  if (main && !outline.items.some(({ kind }) => kind === "statement" || kind === "variable")) {
    // The test project has a Main of its own.
    const statement = rootCalls(outline.items).find(({ method }) => method === main)?.statement;
    if (!statement) return undefined;
    call = statement.replace(/Main\((args)?\)/, (_, args) => `MainBody(${args ? "new string[0]" : ""})`);
    const name = source.indexOf("Main", source.indexOf(main.returns, main.head) + main.returns.length);
    source = applyEdits(source, [setAccess(source, main, ["internal"]), insert(name + "Main".length, "Body")]);
    outline = await compiler.outline(source);
  }
  const layout = layOut([{ source, outline }]);
  const own = layout.statements.map(({ text }) => text).join("");
  // Top-level statements see the members of a partial `Program` as their own.
  const shared = !call && layout.types.some(({ item }) => item.names[0] === "Program");
  const statements = call || `${/\bargs\b/.test(own) ? "var args = new string[0];\n" : ""}${own.trim()}`;
  const awaits = /\bawait\b/.test(statements);
  if (!shared) return { layout, statements, awaits };
  const [first] = layout.types;
  const text = `partial class Program\n{\n${indent(`internal static ${awaits ? `async ${TASK}` : "void"} MainBody()\n{\n${indent(statements)}\n}`)}\n}\n`;
  const [item] = (await compiler.outline(text)).items;
  const types = first && item ? [...layout.types, { item, source: text, text }] : layout.types;
  return { layout: { ...layout, types }, statements: `${awaits ? "await " : ""}Program.MainBody();`, awaits };
}
