// Repros that are more than one C# snippet.
import { describe, expect, onTestFinished, test } from "vitest";
import { defaultHome } from "../../../src/platform/support/paths.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { projectFile } from "../../helpers/git.js";
import { bugForm, csharp, output } from "../../helpers/reports.js";
import { major, run } from "../../helpers/toolchain.js";

const fence = (tag, text) => `\`\`\`${tag}\n${text}\n\`\`\``;
const outputOf = async (report) => (await run(report)).runs[0].output;

test("a block that is introduced as a file becomes that file, and named source files stay apart", async () => {
  const steps = [
    `\`tea.txt\`:\n\n${output("green")}`,
    `Pot.cs:\n\n${csharp('using Name = System.String;\nstatic class Pot { public static Name Pour() => File.ReadAllText("tea.txt"); }')}`,
    `Program.cs:\n\n${csharp("using Name = System.Int32;\nName cups = 2;\nConsole.Write(Pot.Pour() + cups);")}`,
  ];
  expect(await outputOf({ steps: steps.join("\n\n") })).toBe("green2");
});

test.each([
  ["an F# session", fence("fsharp", '> let tea = Math.Max(1, 2);;\nval tea: int = 2\n> printfn "%d" tea;;')],
  ["Visual Basic statements", fence("vb", "Dim tea = Math.Max(1, 2)\nConsole.WriteLine(tea)")],
])("%s runs", async (_, steps) => expect(await outputOf({ steps })).toBe("2\n"));

test("EF Core and its provider are found from the code", async () => {
  const code = `using var db = new Db(); db.Add(new Tea()); Console.Write(db.SaveChanges());
class Tea { public int Id { get; set; } }
class Db : DbContext { public DbSet<Tea> Teas { get; set; } protected override void OnConfiguring(DbContextOptionsBuilder options) => options.UseInMemoryDatabase("a"); }`;
  expect((await run({ code })).runs).toMatchObject([
    {
      output: "1",
      packages: [{ version: expect.stringMatching(/^8\./) }, { id: "Microsoft.EntityFrameworkCore.InMemory" }],
    },
  ]);
});

describe("a web app", () => {
  test("gets a host and the report's request, and its logged exception counts", async () => {
    const steps = `${csharp('app.MapPost("/teas", (Tea tea) => int.Parse(tea.Name));\nrecord Tea(string Name);')}\n\n${output(`curl localhost:5000/teas --json '{"name":"x"}'`)}`;
    expect(await run({ steps, actual: "A `FormatException`." })).toMatchObject({
      verdict: "reproduced",
      runs: [{ responses: [{ request: "POST /teas", status: 500 }] }],
    });
  });

  test("that is a lone controller is asked its plain routes", async () => {
    const code =
      '[ApiController]\n[Route("api/[controller]")]\npublic class TeaController : ControllerBase { [HttpGet] public string Get() => "green"; [HttpGet("{id}")] public int One(int id) => id; }';
    expect((await run({ code })).runs[0].responses).toEqual([{ request: "GET /api/Tea", status: 200, body: "green" }]);
  });

  test("that is only an idle host is stopped", async () => {
    // On a busy machine the host's start alone can take most of the usual limit.
    const patient = new Toolchain({ home: defaultHome(), limits: { timeMs: 60_000 } });
    onTestFinished(() => patient.close());
    const { runs } = await run(
      { code: "Host.CreateDefaultBuilder().Build().Run();" },
      { runtimes: ["8"] },
      { toolchain: patient },
    );
    expect(runs).toMatchObject([{ outcome: "ok", exitCode: 0 }]);
  });
});

test("an attached solution is built as it is, and again for an older release", async () => {
  const folder = folderWith({
    "report.md": `# Complex is written otherwise\n\n${bugForm({ steps: "Run `Shop`.", expected: "`tea (1, 2)`", actual: "`tea <1; 2>`" })}`,
    "saved/A/A.csproj": projectFile({ properties: "<OutputType>Exe</OutputType>" }),
    "saved/Shop/Shop.csproj": projectFile({
      properties: "<OutputType>Exe</OutputType>",
      references: ["..\\Till\\Till.csproj"],
    }),
    "saved/Shop/Program.cs": 'System.Console.Write(System.IO.File.ReadAllText("name.txt") + Till.Total);',
    "saved/Shop/name.txt": "tea ",
    "saved/Till/Till.csproj": projectFile({ frameworks: "net8.0" }),
    "saved/Till/Till.cs": "public class Till { public static System.Numerics.Complex Total => new(1, 2); }",
  });
  const { stdout } = await cli([
    "repro",
    `${folder}/report.md`,
    "--attach",
    `${folder}/saved`,
    "--runtimes",
    "6,10",
    "--json",
  ]);
  expect(Object.values(JSON.parse(stdout).regression).map(major)).toEqual([6, 10]);
});

test.each([
  [
    "aot",
    "It fails with PublishAot.",
    "Console.Write(System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported);",
    "`False`",
  ],
  [
    "trimmed",
    "It fails with PublishTrimmed.",
    'Console.Write(Type.GetType(string.Concat("toP".Reverse())) is null);\nclass Pot { }',
    "`True`",
  ],
  [
    "single-file",
    "It fails with PublishSingleFile.",
    'Console.Write(typeof(Program).Assembly.Location == "");',
    "`True`",
  ],
  [
    "wasm",
    "It fails in WebAssembly.",
    "Console.Write(Process.GetCurrentProcess().ProcessName != null);",
    "A `PlatformNotSupportedException`.",
  ],
])("a bug that only %s has is reproduced", async (mode, description, code, actual) => {
  const evidence = await run({ description, code, actual }, { runtimes: ["10"] });
  expect(evidence, JSON.stringify(evidence.modes)).toMatchObject({
    verdict: "reproduced",
    modes: [{ mode, standing: "bad" }],
    runs: [{ standing: "good" }],
  });
  if (mode === "trimmed") expect(evidence.modes[0].diagnostics[0].id).toBe("IL2057");
});
