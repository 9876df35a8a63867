// Whether a change fixes what it says it does, and whether its tests would catch the bug again.
import { defaultBranchOf } from "../../engine/build/default-branch.js";
import type { Context } from "../../engine/context.js";
import { InputError } from "../../platform/support/errors.js";
import { allEnded } from "../../platform/support/pace.js";
import { quote } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { runChangedTests } from "./changed-tests.js";
import type { ReportResult, VerifyEvidence } from "./evidence.js";
import type { VerifyOptions } from "./options.js";
import { runOnBoth } from "./run-on-both.js";

export async function verify(report: Report, options: VerifyOptions, context: Context): Promise<VerifyEvidence> {
  const commits = await commitsOf(options, context);
  const branch = await defaultBranchOf(context);
  const nothing = { commits, base: null, head: null, reports: [], tests: [], notes: [] };
  if (!branch)
    return { ...nothing, verdict: "inconclusive", reason: "The repository has no library that can be built here." };
  const [reports, { tests, notes }] = await allEnded([
    runReports(report, commits, options, context),
    runChangedTests({ repository: branch.repository, ...commits }, context),
  ]);
  const telling =
    reports.find(({ verdict }) => verdict === "not-fixed") ??
    reports.find(({ verdict, head }) => verdict === "inconclusive" && head) ??
    reports.find(({ verdict }) => verdict === "fixed") ??
    reports[0];
  const { verdict = "inconclusive", reason = "There is no report to run.", base = null, head = null } = telling ?? {};
  return { verdict, reason, commits, base, head, reports, tests, notes };
}

async function runReports(
  report: Report,
  commits: VerifyEvidence["commits"],
  options: VerifyOptions,
  context: Context,
): Promise<ReportResult[]> {
  const reports: ReportResult[] = [];
  for (const issue of report.closes ?? []) {
    context.progress(`Running the repro of #${issue.number}`);
    reports.push({ ...(await runOnBoth(issue, commits, options, context)), number: issue.number });
  }
  if (report.body.trim() !== "" || report.code !== undefined) {
    const own = await runOnBoth(report, commits, options, context);
    // A pull request's description may show code that is no repro, such as the new API.
    if (!context.project?.pull || [own.base, own.head].some((run) => run?.standing === "bad")) reports.push(own);
  }
  return reports;
}

async function commitsOf({ ref, base }: VerifyOptions, { project }: Context): Promise<VerifyEvidence["commits"]> {
  if (!project) throw new InputError("usage", "`verify` needs a git repository.", "Name it with `--repo`.");
  const wanted = ref ?? project.pull?.head ?? project.current;
  if (!wanted)
    throw new InputError(
      "usage",
      "There is no change to verify here.",
      "Give the command on a pull request, or name a branch with `--ref`.",
    );
  const repository = await project.open();
  const head = await repository.resolve(wanted);
  const from = await repository.mergeBase(
    base ?? (ref === undefined ? project.pull?.base : undefined) ?? (await repository.defaultBranch()),
    head,
  );
  if (from !== head) return { base: from, head };
  // A commit that is merged already is compared with its parent.
  const parent = base === undefined ? await repository.lookUp(`${head}^`) : undefined;
  if (parent) return { base: parent, head };
  throw new InputError(
    "usage",
    `The base already has all of ${quote(wanted)}.`,
    "Name an earlier commit with `--base`.",
  );
}
