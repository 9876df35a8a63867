// `--publish`, with the user's own token.
import * as z from "zod";
import { publishOptionsSchema } from "../../features/publishing.js";
import type { Publishable, Tool } from "../../features/tool.js";
import { Repository } from "../../platform/git/repository.js";
import { describeError, InputError, SetupError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import { remoteOf } from "../github/client/project.js";
import { statusOf } from "../github/client/target.js";
import { DraftPublisher, type Pushed } from "../github/publish/draft-publisher.js";
import { parseIssueUrl, userOctokit, userToken } from "./issue-url.js";
import type { Session } from "./session.js";
import { endProgress } from "./terminal.js";

/** Checks the flags and the token before the tool runs, and returns the function that publishes its draft. */
export function publisherFor(
  tool: Tool,
  report: Report,
  options: unknown,
): (evidence: unknown, session: Session) => Promise<void> {
  const { publish: form, to, fork } = publishOptionsSchema.parse(options);
  const issue = to === undefined && report.url ? parseIssueUrl(report.url) : undefined;
  const [owner = issue?.owner, repo = issue?.repo] = to?.split("/") ?? [];
  if (!owner || !repo || (form === "comment" && !issue)) {
    const remedy =
      form === "comment"
        ? "Give an issue's URL as the input, without `--to`."
        : "Give an issue's URL as the input, or `--to OWNER/NAME`.";
    throw new InputError("usage", "There is nowhere to publish to.", remedy);
  }
  if (form === "pr" && !fork)
    throw new InputError(
      "usage",
      "A pull request needs a branch.",
      "Name the repository to push it to with `--fork OWNER/NAME`.",
    );
  if (!userToken()) throw new InputError("no-token", "Publishing needs a token.", "Set GITHUB_TOKEN.");
  const octokit = userOctokit(issue?.enterprise ?? process.env.GHE_HOST !== undefined);
  const login = async (): Promise<string> =>
    z.object({ login: z.string() }).parse((await octokit.users.getAuthenticated()).data).login;
  const drafts = new DraftPublisher(octokit, { owner, repo, number: issue?.number }, login);

  async function publish(
    draft: Publishable,
    { project, settings }: Session,
    target: [string, string],
  ): Promise<number> {
    const [forkOwner, forkRepo] = fork?.split("/") ?? [];
    let pushed: Pushed | undefined;
    if (forkOwner && forkRepo) {
      const repository =
        (await project?.open()) ??
        (await Repository.mirror(settings.home, target.join("/"), await remoteOf(octokit, ...target)));
      pushed = await drafts.branch(repository, draft, {
        owner: forkOwner,
        repo: forkRepo,
        remote: await remoteOf(octokit, forkOwner, forkRepo),
      });
      if (form === "pr") return drafts.pull(draft, pushed, await repository.defaultBranch());
    }
    return form === "comment" && issue
      ? drafts.comment(draft, issue.number, pushed?.link)
      : drafts.issue(draft, pushed?.link);
  }

  return async (evidence, session) => {
    const draft = tool.publication?.(evidence);
    const number = draft
      ? await publish(draft, session, [owner, repo]).catch((error: unknown) => {
          throw statusOf(error)
            ? new SetupError("github", `GitHub refused to publish: ${describeError(error)}`)
            : error;
        })
      : undefined;
    endProgress();
    process.stderr.write(
      number === undefined
        ? "There is no draft, so nothing was published.\n"
        : `Published at ${owner}/${repo}#${number}.\n`,
    );
  };
}
