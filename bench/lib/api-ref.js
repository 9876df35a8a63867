// Generates and compiles the reference source of each assembly of a reference pack, and has ApiCompat compare the two.
import path from "node:path";
import { parseArgs } from "node:util";
import { apiCompat } from "../../dist/features/proposal/api/api-compat.js";
import { apiOf } from "../../dist/features/proposal/api/api-list.js";
import { withOwnCompiler } from "../../dist/features/proposal/api/long-job.js";
import { rebuild } from "../../dist/features/proposal/api/rebuild.js";
import { referenceSources } from "../../dist/features/proposal/api/reference-source.js";
import { frameworkAssets, isAspNetReference } from "../../dist/platform/runtimes/reference-packs.js";
import { readSettings } from "../../dist/platform/support/settings.js";
import { Toolchain } from "../../dist/platform/toolchain.js";

const TARGET = 0.98;
const SHOWN = 3;
// The compiler chooses where these go, and the writer leaves those of debuggers out on purpose.
const BOOKKEEPING = /\.(Nullable|NullableContext|CompilerGenerated|Debugger\w+)Attribute\]$/;
// The first is the measure. The others are stricter than strict mode.
const CHECKS = [
  ["ApiCompat in strict mode, with parameter names", (kind) => kind !== "attribute" && kind !== "declaration"],
  ["Declarations as Roslyn displays them", (kind) => kind === "compile" || kind === "declaration"],
  ["ApiCompat's attribute rule", (kind) => kind === "compile" || kind === "attribute"],
];

// Each spoils the source of one assembly in one way, and a check must then report that kind of difference.
const SABOTAGE = [
  ["System.Runtime", "public static bool IsPathRooted(", "internal static bool IsPathRooted(", "member"],
  ["System.Linq", "class Enumerable\n    {", "class Enumerable\n    { public static void Extra() { }", "member"],
  ["System.Console", "DarkBlue = 1,", "DarkBlue = 99,", "enum-value"],
  [
    "System.Collections",
    "public partial class Stack<T>",
    "public partial class Renamed { }\npublic partial class Stack<T>",
    "type",
  ],
  ["System.Web.HttpUtility", "HtmlDecode(string? s)", "HtmlDecode(string? text)", "parameter-name"],
  [
    "System.Net.Ping",
    "public partial class Ping ",
    "[System.ObsoleteAttribute] public partial class Ping ",
    "attribute",
  ],
  ["System.Text.Json", "string? GetString()", "string GetString()", "declaration"],
  ["System.IO.Pipelines", "bool leaveOpen = false", "bool leaveOpen = true", "declaration"],
  ["System.Buffers", "[assembly: System.Runtime.CompilerServices.TypeForwardedTo", "// ", "type"],
];

const { values } = parseArgs({
  options: { runtime: { type: "string", default: "10" }, aspnet: { type: "boolean" }, only: { type: "string" } },
});
const nameOf = (file) => path.basename(file, ".dll");
const toolchain = new Toolchain(readSettings());

/** Returns the problems of each assembly. ApiCompat runs once, on all that compiled. */
async function check(own, sources, references) {
  const problems = new Map();
  const [originals, rebuilt] = [[], []];
  for (const { assembly: name, source } of sources) {
    const file = references.find((reference) => nameOf(reference) === name);
    const { assembly: image, diagnostics, lost } = await rebuild(own, { assemblies: [file], references }, source);
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    problems.set(
      name,
      errors.map(({ id, line, message }) => ({ kind: "compile", text: `${id} at line ${line}: ${message}` })),
    );
    if (!image) continue;
    problems.get(name).push(...lost.map((text) => ({ kind: "declaration", text })));
    originals.push(file);
    rebuilt.push({ name, image });
  }
  const [before, after] = [originals, rebuilt].map((assemblies) => ({ assemblies, references }));
  const differences =
    rebuilt.length > 0 ? await apiCompat(toolchain, before, after, { strict: true, attributes: true }) : [];
  for (const { assembly, kind, code, id, detail, change } of differences) {
    if (kind === "attribute" && BOOKKEEPING.test(detail)) continue;
    if (!problems.has(assembly))
      throw new Error(`ApiCompat reports ${code} ${id} for ${assembly}, which it was not given.`);
    problems.get(assembly).push({ kind, text: `${code} ${id} ${change} ${detail ?? ""}` });
  }
  return { problems, before, after };
}

/** Prints one check's figure, and returns the assemblies that failed it. */
function report(title, problems, counts) {
  const failed = [...problems]
    .map(([name, found]) => [name, found.filter(({ kind }) => counts(kind))])
    .filter(([, found]) => found.length > 0);
  const passed = problems.size - failed.length;
  console.log(
    `${title}: no difference in ${passed} of ${problems.size} (${((100 * passed) / problems.size).toFixed(1)}%)`,
  );
  for (const [name, found] of failed) {
    console.log(`  ${name}: ${found.length}`);
    for (const { text } of found.slice(0, SHOWN)) console.log(`    ${text}`);
  }
  return failed.map(([name]) => name);
}

async function provesThatItCanFail(own, sources, references) {
  const cases = SABOTAGE.filter(([name]) => sources.some(({ assembly }) => assembly === name));
  const spoiled = cases.map(([name, from, to]) => ({
    assembly: name,
    source: sources.find(({ assembly }) => assembly === name).source.replace(from, to),
  }));
  const { problems } = await check(own, spoiled, references);
  const missed = cases.filter(([name, , , kind]) => !problems.get(name).some((problem) => problem.kind === kind));
  console.log(`Spoiled on purpose and caught: ${cases.length - missed.length} of ${cases.length}`);
  for (const [name, , , kind] of missed)
    console.log(`  missed: ${kind} in ${name}`, problems.get(name).slice(0, SHOWN));
  return missed.length === 0;
}

try {
  const [runtime] = await toolchain.catalogue.resolve([values.runtime], console.error);
  const { references } = await frameworkAssets(toolchain.packages, runtime, Boolean(values.aspnet));
  const assemblies = references
    .filter((file) => !values.aspnet || isAspNetReference(file))
    .filter((file) => !values.only || values.only.split(",").includes(nameOf(file)));
  if (assemblies.length === 0) throw new Error("The pack has no such assembly.");
  await withOwnCompiler(toolchain, async (own) => {
    const sources = await referenceSources(own, { assemblies, references }, { style: "compilable" });
    const { problems, before } = await check(own, sources, references);
    const entries = await apiOf(own, before);
    const declaring = new Set(entries.map(({ assembly }) => assembly)).size;
    console.log(
      `.NET ${runtime.version}: ${entries.length} types and members in ${declaring} of ${assemblies.length} assemblies`,
    );
    const [failed] = CHECKS.map(([title, counts]) => report(title, problems, counts));
    const sound = await provesThatItCanFail(own, sources, references);
    if (!sound || failed.length > (1 - TARGET) * assemblies.length || failed.includes("System.Runtime"))
      process.exitCode = 1;
  });
} finally {
  await toolchain.close();
}
