import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CHECKS } from "../../../src/features/proposal/checklist.js";
import { bundled } from "../../../src/platform/support/paths.js";
import { PRERELEASE, proposalForm } from "../../helpers/proposals.js";
import { proposed, said } from "./proposed.js";

const like = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe("with signatures only", () => {
  test("a sloppy sketch yields a clean surface, and its usage is bound", async () => {
    const proposal = await proposed("[API Proposal]: Stack<T>.PushRange", {
      api: `\`\`\`diff
 namespace System.Collections.Generic
 {
     public class Stack<T>
     {
         ...
         public void Push(T item);
+        public void PushRange(params ReadOnlySpan<T> items)
     }
 }
\`\`\``,
      usage: "var stack = new Stack<int>();\nstack.PushRange(1, 2);\nLog(stack, somethingUndeclared);",
    });
    expect(proposal).toMatchObject({ status: "needs-prototype", draft: null, novelty: "members" });
    expect(proposal.surface).toMatch(
      /partial class Stack<T>\s+\{\s+public void PushRange\(params ReadOnlySpan<T> items\);\s+\}/,
    );
    expect(proposal.libraries).toEqual(["System.Collections"]);
    expect(proposal.findings.filter(({ severity }) => severity !== "note")).toEqual([]);
  });

  test("a usage example that misuses the surface blocks", async () => {
    const proposal = await proposed("Tally", {
      api: "namespace System.Collections.Generic;\npublic class Tally<T> { public void Add(T item); public int CountOf(T item); }",
      usage: 'var tally = new Tally<string>();\ntally.Add("a", 2);',
    });
    expect([proposal.status, said(proposal, "usage")]).toEqual(["blocked", like(/^error: .*Add/)]);
  });

  test("an API that exists blocks, and its first release is named", async () => {
    const proposal = await proposed("Random.Shuffle", {
      api: "namespace System;\npublic class Random { public void Shuffle<T>(T[] values); }",
    });
    expect([proposal.status, said(proposal, "exists")]).toEqual(["blocked", like(/^error: .*Shuffle.*since \.NET 8/)]);
  });

  test("names, missing forms and missing sections are warnings", async () => {
    const proposal = await proposed("Mailbox", {
      motivation: "",
      api: `namespace System.Net;
public class Mailbox
{
    public Task Fetch();
    public int TryCount();
    public void Save(Stream destination);
}`,
    });
    expect(proposal.status).toBe("needs-prototype");
    expect(said(proposal, "naming")).toEqual(like(/Fetch.*`Async`/, /TryCount.*`bool`/));
    expect(said(proposal, "parity")).toEqual(like(/Fetch.*CancellationToken/, /Save.*async form/));
    expect(said(proposal, "sections")).toEqual(like(/motivation is missing/, /Usage is missing/, /^note: Alternative/));
  });

  test("a LINQ operator is asked for its twins and a comparer", async () => {
    const proposal = await proposed("Enumerable.RunsBy", {
      api: "namespace System.Linq;\npublic static class Enumerable { public static IEnumerable<T[]> RunsBy<T, TKey>(this IEnumerable<T> source, Func<T, TKey> keySelector); }",
    });
    expect(said(proposal, "parity")).toEqual(like(/`Queryable` or `AsyncEnumerable`/, /comparer/));
  });

  test("calls that bind anew, stop compiling or turn ambiguous are shown", async () => {
    const proposal = await proposed("Queryable.ToDictionary", {
      api: `namespace System.Linq
{
    public static class Queryable
    {
        public static Dictionary<TKey, T> ToDictionary<T, TKey>(this IQueryable<T> source, Expression<Func<T, TKey>> keySelector) where TKey : notnull;
    }
    public static class Lists { public static List<T> ToList<T>(this IEnumerable<T> source); }
}`,
    });
    const breaks = said(proposal, "source-break");
    expect(breaks).toEqual(expect.arrayContaining(like(/\.ToDictionary\(.*in place of `Enumerable\.ToDictionary/)));
    expect(breaks).toEqual(expect.arrayContaining(like(/=> \{.*stops compiling\. CS0834/, /ToList.*ambiguous/)));
  });

  test("a class is not taken for a far-off struct of its name, and `object.Equals` is no source break", async () => {
    const proposal = await proposed("Blob.Upload and Guid.Equals", {
      motivation: "Blob.Upload is missing.",
      api: "namespace System { public class Blob { public void Upload(); } public struct Guid { public bool Equals(Guid other, int bits); } }",
    });
    expect([proposal.namespaces, said(proposal, "source-break")]).toEqual([["System"], []]);
  });

  test("a new member of an interface that exists breaks its implementations", async () => {
    const proposal = await proposed("ICloneable.DeepClone", {
      api: "namespace System;\npublic interface ICloneable { object DeepClone(); }",
    });
    expect(said(proposal, "binary-break")).toEqual(like(/implementations lack `ICloneable.DeepClone`/));
  });

  test("prose alone needs input, and the gather phase finds what came before", async () => {
    const body = proposalForm({ motivation: "A teapot queue that brews in order. Our workaround is a locked list." });
    const labels = [{ name: "api-needs-work" }];
    const history = [
      { number: 3, title: "[API Proposal]: Teapot queue that brews in order", body, labels, state: "closed" },
    ];
    const report = { labels: ["api-needs-work"], feedback: ["Why not a channel?"] };
    expect(
      await proposed("[API Proposal]: A teapot queue that brews in order", body, { history, report, phase: "gather" }),
    ).toMatchObject({
      status: "needs-input",
      workarounds: ["Our workaround is a locked list."],
      feedback: ["Why not a channel?"],
      earlier: [{ number: 3, outcome: "closed, sent back for more work" }],
    });
  });

  test("too many blocks are refused", async () => {
    await expect(proposed("Many", "```cs\nclass A { }\n```\n".repeat(61))).rejects.toMatchObject({ code: "too-large" });
  });
});

describe("with a prototype in the issue", () => {
  const usage = "Console.WriteLine(new Version(0, 9).IsPrerelease);";
  const tests = (expected) =>
    `public class VersionTests { [Fact] public void One() => Assert.Equal(${expected}, new Version(1, 0).IsPrerelease); }`;

  test("extension members are shown on the real type, and the draft says what ran", async () => {
    const form = { api: PRERELEASE, usage, tests: tests(false), alternatives: "Ask @everyone to compare by hand." };
    const { status, surface, draft, checklist, name, prototype } = await proposed("Version.IsPrerelease", form);
    expect([status, name]).toEqual(["ready", "version-is-prerelease"]);
    expect(surface).toMatch(
      /^namespace System;\s+public sealed partial class Version\s+\{\s+public bool IsPrerelease \{ get; \}\s+\}\s*$/,
    );
    expect(draft).toMatch(
      /^Machine-drafted.*motivation.*by hand today.*API Proposal.*It prints:.*True.*Risks.*1 test that came with it passes/s,
    );
    expect(draft).not.toMatch(/Design Decisions|N\/A|@everyone/);
    expect(Object.keys(prototype.files)).toEqual(expect.arrayContaining(["ref/Prototype.cs", "tests/Tests.cs"]));
    expect(checklist.filter(({ state }) => state !== "met").map(({ id }) => id)).toEqual(["neighbours", "speed"]);
    expect(checklist.map(({ id }) => id)).toEqual(expect.arrayContaining(Object.keys(CHECKS)));
  });

  test("a failing test blocks the draft", async () => {
    const proposal = await proposed("Version.IsPrerelease", { api: PRERELEASE, usage, tests: tests(true) });
    expect([proposal.status, proposal.draft, said(proposal, "tests")]).toEqual([
      "blocked",
      null,
      like(/^error: .*One.* fails/),
    ]);
  });

  test("a failing build blocks the draft", async () => {
    const proposal = await proposed("Version.IsPrerelease", {
      api: PRERELEASE.replace("number == 0", "number"),
      usage,
    });
    expect([proposal.status, said(proposal, "build")]).toEqual(["blocked", like(/CS0029/)]);
  });

  test("without tests, each member is called with nulls and boundary values", async () => {
    const proposal = await proposed("Initials", {
      api: `namespace Acme;
public static class Initials
{
    public static char Of(string name) => name[0];
    public static int Share(int total, int people) => total / people;
}`,
    });
    expect([proposal.status, proposal.tests.source]).toEqual(["ready", "probes"]);
    expect(said(proposal, "tests")).toEqual(
      expect.arrayContaining(like(/Of\(""\).*IndexOutOfRange/, /Share\(.*0\).*DivideByZero/)),
    );
    expect(JSON.stringify(proposal.tests.results)).toMatch(/Of\(\(string\)null\)[^}]*NullReference/);
    expect(said(proposal, "docs")).toEqual(like(/^warning: No XML docs on .*Initials\.Of/));
    expect(proposal.draft).toMatch(/called \d+ times with nulls and boundary values/);
  });

  const careless = {
    api: "namespace Acme;\npublic static class Halves { public static int Of(int number); }",
    prototype: `namespace Acme;
/// <summary>Halves, unlike <see cref="Doubles"/>.</summary>
public static class Halves
{
    /// <summary>Halves a number.</summary>
    /// <example><code>Halves.Of(4, true);</code></example>
    public static int Of(int number) { int unused; return Shift(number); }
    /// <summary>Shifts.</summary>
    public static int Shift(int number) => number >> 1;
}`,
  };

  test("the review blocks on warnings, broken crefs, leaks and doc examples, and runs alone", async () => {
    const proposal = await proposed("Halves", careless, { phase: "review" });
    expect(proposal).toMatchObject({ status: "blocked", tests: null });
    expect(said(proposal, "review")).toEqual(like(/^error: .*CS0168/));
    expect(said(proposal, "leak")).toEqual(like(/^error: .*Halves\.Shift/));
    expect(said(proposal, "docs")).toEqual(like(/^error: The example in the docs of `Halves.Of`/, /^error: .*CS1574/));
  });

  test("another phase leaves the review out, and makes no draft", async () => {
    expect(await proposed("Halves", careless, { phase: "research" })).toMatchObject({ findings: [], draft: null });
    await expect(proposed("Halves", careless, { phase: "review", publish: "issue" })).rejects.toThrow("no draft");
    await expect(proposed("Halves", careless, { ref: "main" })).rejects.toThrow("`--repo`");
  });
});

describe("the skill's worked examples", () => {
  test.each(["static-member", "source-break"])("%s gives what its page says", async (name) => {
    const page = readFileSync(bundled(`skills/api-proposal/references/${name}.md`), "utf8");
    const [, title, body] = /^````markdown\n# (.+)\n([\s\S]+?)^````$/m.exec(page);
    const { surface, findings } = await proposed(title, body);
    const messages = findings.filter(({ severity }) => severity !== "note").map(({ message }) => message);
    for (const part of [surface.trim(), ...messages]) expect(page).toContain(part);
  });
});
