import { expect, test } from "vitest";
import { withoutSearch } from "../../../src/features/bisect/evidence.js";
import { bisectTool } from "../../../src/features/bisect/index.js";
import { withAssistance } from "../../../src/tools/results.js";
import { runSteps } from "../../../src/tools/skills/run-steps.js";
import { call, finish } from "../../helpers/model.js";
import { PRERELEASE, proposalForm } from "../../helpers/proposals.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";
import { commentOf, server, withModel } from "./with-model.js";

const IN_PROSE = { ...SUM_OVERFLOW, code: undefined, steps: "Sum many large numbers of alternating sign." };
const run = (tool, title, body, options = { runtimes: ["7", "8"] }) =>
  runSteps([{ tool, with: options }], { title, body }, withModel());

test("a repro is written from prose, on the compiler's answers, and marked", async () => {
  server.play(
    call("try_program", { code: "Console.WriteLine(amounts.Sum());" }),
    call("try_program", { code: SUM_OVERFLOW.code }),
    finish(),
  );
  const results = await run("repro", "Sum throws", bugForm(IN_PROSE));
  expect(server.requests[1].results[0]).toContain("CS0103");
  expect(commentOf(results)).toMatch(/^\*\*Model-written program\.\*\* `stand-in` wrote .*Regression in \.NET 8/s);
});

test("in a triage a repaired program runs beside the rules' recommendation, which it does not change", async () => {
  server.play(call("try_program", { code: SUM_OVERFLOW.code }), finish());
  const results = await run(
    "triage",
    "Sum throws",
    bugForm({ ...SUM_OVERFLOW, code: "Console.WriteLine(Ledger.Load().Sum());" }),
  );
  expect(results[0].evidence.repro.status).toBe("build-failed");
  expect(commentOf(results)).toMatch(
    /Could not run it.*NEEDS INFO.*repaired the report's code.*Regression in \.NET 8/s,
  );
});

test("a program that throws the reported exception itself proves nothing", async () => {
  server.play(call("try_program", { code: "throw new OverflowException();" }), finish());
  expect((await run("repro", "Sum throws", bugForm(IN_PROSE)))[0].evidence.verdict).toBe("inconclusive");
});

test("where the rules succeed the model is not asked, and where it fails their answer stands", async () => {
  server.play({ status: 500 });
  expect((await run("repro", "Sum throws", bugForm(SUM_OVERFLOW)))[0].model).toBeUndefined();
  expect(server.requests).toEqual([]);
  expect(commentOf(await run("repro", "Sum throws", bugForm(IN_PROSE)))).toMatch(/^\*\*Nothing to run.*answered 500/s);
});

test("a sketch gets a prototype that passes its tests, a review and marked prose", async () => {
  const tests = "public class Checks { [Fact] public void Zero() => Assert.True(new Version(0, 1).IsPrerelease); }";
  server.play(
    call("try_prototype", { prototype: PRERELEASE.replace("== 0", "== 1"), tests }),
    call("try_prototype", { prototype: PRERELEASE, tests }),
    finish(),
    finish({ review: "It allocates nothing.", decisions: "Only the major number counts. It is 37 times faster." }),
  );
  const sketch = proposalForm({
    api: "namespace System;\npublic class Version { public bool IsPrerelease { get; } }",
    usage: "Console.WriteLine(new Version(0, 9).IsPrerelease);",
  });
  const [{ evidence }] = await run("propose", "Version.IsPrerelease", sketch, {});
  expect(server.requests[1].results[0]).toMatch(/blocked.*Zero.* fails/);
  expect(server.requests[3].prompt).toContain("IsZero");
  expect(evidence).toMatchObject({ status: "ready", tests: { source: "issue", passed: 1 } });
  expect(evidence.draft).toMatch(
    /The model `stand-in` wrote the prototype.*by hand today.*Design Decisions\n\n\*\*Model-written.*> Only the major number counts\.\n.*> It allocates nothing/s,
  );
});

test("a culprit's diff is explained under the bisect's own finding", async () => {
  const commit = { commit: "a".repeat(40), subject: "Count more", author: "Test", date: "2030-01-01", pull: null };
  const diff = [{ path: "Words.cs", members: ["Words.Count"], text: "-Length\n+Length + 1" }];
  const evidence = { ...withoutSearch("found", "It prints 3."), change: "break", suspects: [commit], diff };
  server.play({ text: "`Words.Count` now adds 1." });
  const context = withModel("openai");
  const added = await bisectTool.assist(evidence, { title: "One too many", body: "" }, {}, context.model, context);
  expect(commentOf([withAssistance({ tool: "bisect", evidence }, added, context.model.name)])).toMatch(
    /^\*\*Broken by aaaaaaaaaa.*Model-written text.*> `Words.Count` now adds 1\.$/s,
  );
  expect(server.requests[0].prompt).toContain("+Length + 1");
});

test("a model may point at a claim in any language, and only the report's own words count", async () => {
  const body = bugForm({ code: "Console.WriteLine(7 / 2);", description: "Tulos on 3, vaikka sen pitäisi olla 3.5." });
  const verdictWith = async (quote) => {
    server.play(finish({ expectations: [{ role: "actual", kind: "prints", value: "3", quote }] }));
    return (await run("repro", "", body))[0].evidence;
  };
  expect(await verdictWith("Tulos on 3")).toMatchObject({
    verdict: "reproduced",
    basis: [{ role: "actual", quote: "Tulos on 3" }],
  });
  expect((await verdictWith("It prints 3")).verdict).toBe("inconclusive");
});
