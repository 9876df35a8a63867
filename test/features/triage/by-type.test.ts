import { describe, expect, test } from "vitest";
import { isWorthSaying, triagePage } from "../../../src/features/triage/page.js";
import { intentOf } from "../../../src/features/triage/rules/intent.js";
import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { backlog } from "../../helpers/backlog.js";
import { bugForm, csharp, output } from "../../helpers/reports.js";
import { triaged } from "./triaged.js";

const read = (title, body, options = {}) => triaged(title, body, { run: false, ...options });
const comment = (evidence) => toMarkdown(triagePage(evidence));
const FILE = "https://github.com/tea/pot/blob/main/src/Lid.cs#L4";

describe("a wish", () => {
  test.each([
    ["Improve the error message for a stuck lid", "It says too little.", "diagnostics", "likely", "small"],
    ["Add an overload of Pour", "It would be nice.", "api", "likely", "medium"],
    ["Make Pour round by default", "This is a breaking change.", "behaviour-change", "hard", "unclear"],
    ["Support tea", `It is not a breaking change. See ${FILE}`, "feature", "likely", "medium"],
    ["Support kettles on FreeBSD", "- [ ] a step\n".repeat(6), "platform", "unclear", "large"],
    ["TeaPot.Pour is slow", "[Benchmark] shows it.", "performance", "likely", "small"],
  ])("%j", async (title, body, kind, feasibility, cost) => {
    expect(await read(title, body)).toMatchObject({ wish: { kind, feasibility, cost }, missing: [] });
  });

  test("what the text gives no sign of is left out of the comment", async () => {
    const text = comment(await read("Support kettles on FreeBSD", "- [ ] a step\n".repeat(6)));
    expect(text).toContain("From the text alone, cost: large");
    expect(text).not.toMatch(/feasibility|unclear/);
  });

  test("a cheap one ranks higher, and the comment says what that rests on", async () => {
    const evidence = await read("Improve the error message for a stuck lid", `It is thrown at ${FILE}`);
    expect(evidence.priority).toBe("normal");
    expect(comment(evidence)).toMatch(/better diagnostics.*text alone.*likely \(it links the code.*cost: small/);
  });
});

test("an issue whose wording shows no type is run, and is a bug if its code shows one", async () => {
  const evidence = await triaged(
    "String.Length gives one too many",
    csharp('Console.WriteLine("a b".Length); // prints 3, should be 2'),
  );
  expect(evidence).toMatchObject({ type: "bug", repro: { verdict: "reproduced" } });
  expect(comment(evidence).match(/What happens|What should/g)).toHaveLength(1);
  expect(await read("A louder whistle", csharp("kettle.Whistle(11);"))).toMatchObject({ type: "enhancement" });
});

test("a proposal gets its size and the earlier proposals", async () => {
  const body = `### Background and motivation\n\n${"Pouring tea slowly from a teapot needs a flow rate. ".repeat(2)}\n\n### API Proposal\n\n${csharp("public class TeaPot\n{\n  public void Pour(int rate);\n}")}`;
  const earlier = { number: 9, state: "closed", title: "Pouring from a TeaPot", body, labels: ["api-suggestion"] };
  const evidence = await read("[API Proposal]: A flow rate for TeaPot", body, { history: [...backlog(2), earlier] });
  expect(comment(evidence)).toMatch(
    /small: about 2 public[\s\S]*no workaround[\s\S]*earlier on this subject: #9 \(closed/,
  );
});

test("a smaller slowdown ranks high only on a common path", async () => {
  const priority = async (api) => (await read(`${api} is 30% slower on .NET 9`, "It took 10 ms before.")).priority;
  expect([await priority("StringBuilder.Append"), await priority("SerialPort.Open")]).toEqual(["high", "normal"]);
});

describe("a bug", () => {
  test("with no run, the pasted stack says where to look, unless its top is the reporter's own", async () => {
    const notes = async (top) =>
      (await read("It crashes", output(`System.Exception: No.\n   at System.ThrowHelper.Throw()\n   at ${top}`))).notes;
    expect(await notes("System.IO.Pipes.PipeStream.Read() in /_/src/PipeStream.cs:line 12")).toEqual([
      "The report's own stack points at `System.IO.Pipes.PipeStream.Read`, in `PipeStream.cs` on line 12.",
    ]);
    expect(await notes("Tea.Pot.Pour()\n   at System.Threading.Thread.Start()")).toEqual([]);
  });

  test("a broken build is not asked for a C# program", async () => {
    expect((await read("The build fails on my laptop", "It stops.")).missing[0]).toMatch(/the command that fails/);
    expect((await read("The build fails on my laptop", "It stops with error C2220.")).missing).toEqual([]);
  });

  test("it can be minimized on the way", async () => {
    const body = bugForm({ code: 'var spare = 1;\nint.Parse("x");', actual: "A `FormatException`." });
    const { repro } = await triaged("Parse throws", body, { runtimes: ["8"], minimize: true });
    expect([repro.minimized.includes("Parse"), repro.minimized.includes("spare")]).toEqual([true, false]);
  });

  test.each([
    ["System.NotSupportedException", "It was removed. See https://aka.ms/tea", "7.0.20", ["System.Tea"], true],
    ["System.NullReferenceException", "", "7.0.20", ["System.Tea"], false],
    ["System.NullReferenceException", "", "7.0.20", [], undefined],
    ["System.FormatException", "", "8.0.0", ["System.Tea"], false],
    ["System.FormatException", "", "7.0.20", ["System.Tea"], undefined],
  ])("%s %j after %s, in %j, looks intended: %s", (type, message, lastGood, frames, intended) => {
    const runs = [{ runtime: "8.0.4", standing: "bad", outcome: "exception", exception: { type, message } }];
    expect(intentOf({ regression: { lastGood, firstBad: "8.0.4" }, runs, frames })?.intended).toBe(intended);
  });
});

describe("what a run is worth", () => {
  const tried = (fields) => triaged("It goes wrong", bugForm(fields));

  test("a change after the last bad release is pointed out, and is not called a fix", async () => {
    const evidence = await tried({
      code: 'int.Parse(Environment.Version.Major < 8 ? "x" : "99999999999");',
      actual: "It throws a `FormatException`.",
    });
    expect(evidence).toMatchObject({ recommendation: "keep", repro: { fixedIn: null } });
    expect(comment(evidence)).toMatch(/From 8\.[\d.]+ on it does something else.*Check whether/s);
  });

  test("a run that the sandbox stopped is no news, and nor is a change in how it was stopped", async () => {
    const fields = { code: 'System.Diagnostics.Process.Start("tea.exe");', actual: "It waits too long." };
    const evidence = await triaged("It goes wrong", bugForm(fields), { runtimes: ["5", "8"] });
    expect([evidence.repro.changes.length, isWorthSaying(evidence)]).toEqual([1, false]);
    expect(comment(evidence)).not.toContain("behaviour changes");
  });

  test("code that does not build is asked for only where nothing else gives a start", async () => {
    const code = "new Queue<int>(lids).Dequeue();";
    const stack = "System.InvalidOperationException: Empty.\n   at System.Collections.Generic.Queue`1.Dequeue()";
    const results = [
      await tried({ code, actual: "It throws." }),
      await tried({ code, actual: output(stack) }),
      await tried({ code: "Console.Write(PlatformDetection.IsTea);", actual: "It throws." }),
    ];
    expect(results.map((one) => [one.recommendation, isWorthSaying(one)])).toEqual([
      ["needs-info", true],
      ["keep", false],
      ["keep", false],
    ]);
  });

  test("a throw statement in a sentence is no repro", async () => {
    const steps = 'Call `throw new FormatException("No lid")` from a converter.';
    expect((await tried({ steps, actual: "The FormatException has no path." })).repro.status).toBe("no-repro");
  });
});
