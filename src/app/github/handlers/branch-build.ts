// Builds the library on the default branch after a push, so that the next report finds it built.
import { libraryTask } from "../../../features/repro/index.js";
import { runTool } from "../../../features/tool.js";
import { short } from "../../../platform/git/objects.js";
import { NO_REPORT } from "../../../report/report.js";
import { toolNamed } from "../../../tools/registry.js";
import { publishBuildCheck } from "../publish/check-publisher.js";
import { commandsOf } from "./commands.js";
import type { JobContext } from "./handler.js";

export async function handleBranchBuild({
  job,
  target,
  octokit,
  config,
  problems,
  skills,
  store,
  tools,
  log,
}: JobContext): Promise<string> {
  if (store.isSuperseded(job)) return "A later push takes its place";
  const steps = commandsOf(skills, config).flatMap((command) => command.steps);
  if (problems.length > 0 || !steps.some(({ tool }) => toolNamed(tool).readsLibrary)) return "No skill needs the build";
  const { branch, build } = await runTool(libraryTask, NO_REPORT, { build: true }, tools);
  if (!branch || !build) return "The repository has no library to build";
  if (build.built) return `Built ${branch.ref} at ${short(branch.commit)}`;
  if (!config.dryRun) return publishBuildCheck(octokit, target, branch.commit, build.problems);
  log.info({ problems: build.problems }, "Dry run: the check of the build");
  return "Dry run: made no check run";
}
