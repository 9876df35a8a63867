import { writeFile } from "node:fs/promises";
import path from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { checkOptions } from "../../../features/tool.js";
import {
  areaScheme,
  digestPage,
  fixedByNow,
  sweep,
  sweepHtml,
  triageRecordSchema,
  triageTool,
} from "../../../features/triage/index.js";
import { IssueStore } from "../../../platform/store/issues.js";
import { JobStore } from "../../../platform/store/jobs.js";
import { RepositoryStore } from "../../../platform/store/repositories.js";
import { describeError, InputError } from "../../../platform/support/errors.js";
import { contentHash } from "../../../platform/support/hash.js";
import { listed } from "../../../platform/support/text.js";
import { backgroundJob } from "../../github/intake/scheduler.js";
import { historyOption, readIssues } from "../history-file.js";
import { withTools } from "../session.js";
import { print, printJson, printPage } from "../terminal.js";

interface Options {
  batch?: string;
  history?: string;
  html?: string;
  runtimes?: string[];
  package?: string[];
  repo?: string;
  ref?: string;
  maxIssues?: number;
  maxMinutes?: number;
  json?: boolean;
}

const shownRecordSchema = triageRecordSchema.omit({
  textHash: true,
  failure: true,
  mayUseLibrary: true,
  sweptOn: true,
  sweptAt: true,
  sweptLibrary: true,
});

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It takes a number above 0.");
  return Number(text);
}

export function register(program: Command): void {
  program
    .command("sweep")
    .description(
      "Triage all open issues, and list those that are already fixed or newly broken. Run it again to resume",
    )
    .argument("[repository]", "OWNER/NAME, to queue a sweep for the `reprobot serve` that has the same REPROBOT_HOME")
    .option("--batch <FILE>", "Sweep the open issues in a JSON or JSON Lines file")
    .addOption(historyOption())
    .option("--html <FILE>", "Write a page with a grid of issues by version")
    .option("--runtimes <LIST>", "Runtimes to run on, such as 3.1,8,9.0.4", (text) => text.split(","))
    .option(
      "--package <LIST>",
      "The NuGet package that the issues are about, then any packages that are used with it",
      (text) => text.split(","),
    )
    .option("--repo <DIR>", "A clone of the library's repository. It is not changed")
    .option("--ref <REF>", "A branch or commit of the repository to run in place of its default branch")
    .option("--max-issues <N>", "Stop after N issues", positive)
    .option("--max-minutes <N>", "Stop after N minutes", positive)
    .option("--json", "Print one JSON object")
    .action((repository: string | undefined, { json, ...options }: Options) => {
      if (options.batch && !repository) return sweepFile(options.batch, { ...options, json });
      if (repository && Object.keys(options).length === 0) return queueSweep(repository, json);
      throw new InputError(
        "usage",
        "Give either a repository, which is swept as its config says, or --batch.",
        "See `reprobot sweep --help`.",
      );
    });
}

function queueSweep(name: string, json = false): Promise<void> {
  return withTools(async (session) => {
    const database = await session.database();
    const known = new RepositoryStore(database).all();
    const repository = known.find(({ owner, repo }) => `${owner}/${repo}`.toLowerCase() === name.toLowerCase());
    if (!repository) {
      const names = known.map(({ owner, repo }) => `${owner}/${repo}`);
      throw new InputError(
        "no-repository",
        `The bot does not know ${name}.`,
        names.length > 0 ? `It knows ${listed(names)}.` : "Install the app there, with `reprobot serve` running.",
      );
    }
    new JobStore(database).add([backgroundJob("sweep", repository, `asked-${Date.now()}`)]);
    if (json) printJson({ queued: name });
    else print(`Queued a sweep of ${name}. \`reprobot serve\` runs it and updates the digest issue.`);
  });
}

async function sweepFile(
  file: string,
  { history, html, runtimes, package: packages, repo, ref, maxIssues = Infinity, maxMinutes = Infinity, json }: Options,
): Promise<void> {
  const options = checkOptions(triageTool, { runtimes, package: packages, ref });
  const asked = await readIssues(file);
  const past = history ? await readIssues(history) : [];
  // An unwritable file is reported now, and not after an hour's work.
  if (html)
    await writeFile(html, "", { flag: "a" }).catch((error: unknown) =>
      Promise.reject(new InputError("unwritable", `${html} cannot be written: ${describeError(error)}`)),
    );
  const areaOf = new Map(asked.map((issue) => [issue.number, issue.labels.find(areaScheme())]));
  const result = await withTools(
    async (session) => {
      // Findings are kept for each file, under an id that no repository has.
      const id = -Number.parseInt(contentHash(path.resolve(file)).slice(0, 12), 16);
      const knowledge = {
        ...(await session.knowledge()),
        findings: new IssueStore(await session.database(), id).findings(triageRecordSchema),
      };
      const spent = { issues: 0, ms: 0 };
      const plan = {
        options,
        includes: ({ number }: { number: number }) => areaOf.has(number),
        mayGoOn: () => spent.issues < maxIssues && spent.ms < maxMinutes * 60_000,
        done: (ms: number) => void Object.assign(spent, { issues: spent.issues + 1, ms: spent.ms + ms }),
      };
      return sweep(plan, { ...session, knowledge: async () => knowledge });
    },
    { past, asked },
    { repo, packages },
  );
  // The issues' own area labels were hidden from the classifier, and are put back for the reader.
  result.rows = result.rows.map(({ entry, finding }) => ({
    entry: { ...entry, area: areaOf.get(entry.number) },
    finding,
  }));
  if (html) await writeFile(html, sweepHtml(result));
  if (!json) return printPage(digestPage(result));
  printJson({
    runtimes: result.runtimes,
    left: result.left,
    fixed: result.rows.filter(fixedByNow).map(({ entry }) => entry.number),
    broke: result.rows.filter(({ finding }) => finding.brokeIn).map(({ entry }) => entry.number),
    issues: result.rows.map(({ entry, finding }) => ({ number: entry.number, ...shownRecordSchema.parse(finding) })),
  });
}
