import { concreteOf } from "../../../report/claims/expectation.js";

// Turns a minimized program into an xunit test, and offers it only after seeing it fail and pass where it should.

import type { Workload } from "../../../engine/model.js";
import type { Observation } from "../../../engine/observation.js";
import { type Point, type Series, shown } from "../../../engine/search/series.js";
import { XUNIT } from "../../../engine/workloads/known-packages.js";
import { hasMain, rootCalls } from "../../../engine/workloads/repair/entry-point.js";
import { asClass, joinParts, layOut } from "../../../engine/workloads/repair/layout.js";
import { allItems, applyEdits, indent, insert, setAccess } from "../../../platform/compiler/edits.js";

export async function regressionTest(
  series: Series,
  source: string,
  bad: Point,
  good: Point | undefined,
): Promise<string | null> {
  const { workload, engine } = series;
  if (workload.driver === "tests") return workload.packages.some(({ id }) => id.startsWith("xunit")) ? source : null;
  if (workload.driver === "build") return null;
  const wanted = good && (await engine.run({ ...workload, source }, good.target));
  const failure = shown(bad).observation;
  const body = checkFor(failure, wanted, series);
  const test = body && (await asTest(series, source, body));
  if (!test) return null;
  const asProgram: Workload = {
    ...workload,
    source: test,
    driver: "tests",
    packages: [...workload.packages, ...XUNIT.packages],
  };
  const [onBad, onGood] = await Promise.all([bad, good].map((point) => point && engine.run(asProgram, point.target)));
  const fails = onBad?.outcome === (failure.outcome === "ok" ? "exception" : failure.outcome);
  return fails && (!onGood || onGood.outcome === "ok") ? test : null;
}

/** The test's statements. `Repro` is the program. */
function checkFor(failure: Observation, wanted: Observation | undefined, { report }: Series): string | undefined {
  if (wanted?.exception) {
    const check = `await Assert.ThrowsAsync<${wanted.exception.type}>(Repro);`;
    if (wanted.exception.type !== failure.exception?.type) return check;
    return `var error = ${check}\nAssert.Equal(${JSON.stringify(wanted.exception.message)}, error.Message);`;
  }
  if (failure.outcome !== "ok") return "await Repro();";
  const [stated] = concreteOf(report.claim, "expected").flatMap(({ check }) => ("text" in check ? check.text : []));
  const expected = (wanted?.output ?? stated)?.trim();
  if (expected === undefined) return undefined;
  return [
    "var output = new System.IO.StringWriter();",
    "System.Console.SetOut(output);",
    "await Repro();",
    `Assert.${wanted ? "Equal" : "Contains"}(${JSON.stringify(expected)}, output.ToString().Trim());`,
  ].join("\n");
}

async function asTest({ engine }: Series, original: string, check: string): Promise<string | undefined> {
  const { compiler } = engine.toolchain;
  let source = original;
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
  const statements = call || layout.statements.map(({ text }) => text).join("");
  const sharesMembers = !call && layout.types.some(({ item }) => item.names[0] === "Program");
  const awaits = outline.words.includes("await") || call.startsWith("await");
  const task = "System.Threading.Tasks.Task";
  const members = [
    `[Fact]\npublic async ${task} Regression()\n{\n${indent(check)}\n}\n\n`,
    `static ${awaits ? "async " : ""}${task} Repro()\n{\n${indent(`${statements.trimEnd()}${awaits ? "" : `\nreturn ${task}.CompletedTask;`}`)}\n}\n`,
  ];
  return joinParts([
    [...layout.usings, "using Xunit;"].join("\n"),
    layout.attributes.join("\n"),
    asClass(sharesMembers ? "public partial class Program" : "public class RegressionTests", members),
    ...layout.types.map(({ text }) => text),
  ]);
}
