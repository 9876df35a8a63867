// Pushes the branch of a proposal or a test, and publishes its draft. That takes GitHub's client, so it lives here and not in the feature.
import * as z from "zod";
import {
  type Proposal,
  proposalPage,
  proposalPublication,
  proposalSchema,
  proposeTool,
} from "../../../features/proposal/index.js";
import type { Publishable } from "../../../features/tool.js";
import { GitError } from "../../../platform/git/git.js";
import { CONFIG_PATH } from "../../../platform/git/project.js";
import { type Page, text } from "../../../platform/page/page.js";
import { describeError, InputError } from "../../../platform/support/errors.js";
import { issueRef, quote } from "../../../platform/support/text.js";
import { toolNamed } from "../../../tools/registry.js";
import { pageOf, type Results, resultsSchema, unkeptSchema } from "../../../tools/results.js";
import { hasRole, roleOf } from "../client/permissions.js";
import { remoteOf } from "../client/project.js";
import type { CommandWorkPayload } from "../intake/payloads.js";
import type { Destination, Pushed } from "../publish/draft-publisher.js";
import type { JobContext } from "./handler.js";

const forkSchema = z.object({ parent: z.object({ id: z.number() }).optional() });

/** For a draft, pushes its prototype where the config allows, and returns the comment. */
export async function pushPrototype(
  results: Results,
  { user, ask }: CommandWorkPayload,
  context: JobContext,
): Promise<Page | undefined> {
  const proposal = proposalIn(results);
  const draft = proposal && proposalPublication(proposal);
  if (!proposal || !draft) return undefined;
  // What a model chose to run is only shown. Pushing takes a person's `--publish`.
  const pushed = ask ? "No branch is pushed until then." : await push(draft, user, context);
  const others = pageOf(results.filter(({ tool }) => tool !== proposeTool.name));
  const ways = `\`/reprobot propose --publish issue\` makes this draft a new issue`;
  if (typeof pushed === "string") return proposalPage(proposal, {}, [text(`${ways}. ${pushed}`), ...others]);
  const where = `${pushed.owner}:${pushed.branch}`;
  return proposalPage(proposal, pushed, [
    text(`${ways}, and \`--publish pr\` a draft pull request from ${quote(where)}.`),
    ...others,
  ]);
}

/** `--publish issue` and `--publish pr` run nothing: they publish the draft that was last shown here, as it was shown. */
export async function publishShownDraft(payload: CommandWorkPayload, context: JobContext): Promise<Page | undefined> {
  const { job, store, target, config, drafts, tools } = context;
  const step = payload.steps.find(({ tool }) => toolNamed(tool).publication);
  const form = step?.with.publish;
  if (!step || (form !== "issue" && form !== "pr")) return undefined;
  const tool = toolNamed(step.tool);
  let last: unknown;
  const earlier = ["command-work", "shown-draft"]
    .flatMap((kind) => store.onIssue(kind, target.repositoryId, target.number))
    .filter(({ id, state, updated_at }) => id < job.id && state === "done" && updated_at <= job.created_at);
  for (const { id } of earlier.sort((a, b) => b.id - a.id)) {
    const stored = store.get(id)?.evidence;
    if (unkeptSchema.safeParse(stored).success)
      return [
        text(
          `The last result here was too large to keep, so it cannot be published. \`reprobot ${tool.name} --publish\` on the command line has no such limit.`,
        ),
      ];
    const result = resultsSchema.safeParse(stored).data?.findLast((one) => one.tool === tool.name);
    const evidence = tool.output.safeParse(result?.evidence).data;
    // A single phase of a proposal makes no draft, and leaves the last one standing.
    if (evidence === undefined || (!tool.publication?.(evidence) && Object(evidence).phase)) continue;
    last = evidence;
    break;
  }
  const shown = last === undefined ? undefined : tool.publication?.(last);
  if (!shown)
    return [
      text(`There is no draft to publish. Give \`/reprobot ${tool.name}\` first, and read the draft that it shows.`),
    ];
  if (config.dryRun) return [text(`This would publish the draft of ${quote(shown.title)}.`)];
  const pushed = await push(shown, payload.user, context);
  if (form === "issue") {
    const number = await drafts.issue(shown, typeof pushed === "string" ? undefined : pushed.link);
    return [text(`The draft is published as ${issueRef(number)}.`)];
  }
  if (typeof pushed === "string" || !tools.project) return [text(`A pull request needs a branch. ${pushed}`)];
  const number = await drafts.pull(shown, pushed, await (await tools.project.open()).defaultBranch());
  return [text(`The draft is published as the draft pull request ${issueRef(number)}.`)];
}

function proposalIn(results: Results): Proposal | undefined {
  return proposalSchema.safeParse(results.findLast(({ tool }) => tool === proposeTool.name)?.evidence).data;
}

/** Returns why not, where the branch is not pushed. */
async function push(draft: Publishable, user: string | undefined, context: JobContext): Promise<Pushed | string> {
  const { config, drafts, tools, log } = context;
  if (config.dryRun || !tools.project) return "A dry run pushes no branch.";
  try {
    const destination = await destinationOf(draft, user, context);
    return await drafts.branch(await tools.project.open(), draft, destination);
  } catch (error) {
    if (error instanceof InputError) return describeError(error);
    if (!(error instanceof GitError) || error.isOutage) throw error;
    log.error({ err: error }, "The branch was not pushed");
    return /workflow/.test(error.message)
      ? "The branch could not be pushed, because the fork's workflows are older than this repository's. Sync the fork, and give the command again."
      : "The branch could not be pushed. That takes the permission `contents: write`, and the operator's log has git's answer.";
  }
}

async function destinationOf(
  { section }: Publishable,
  user: string | undefined,
  { config, target, octokit, octokitFor }: JobContext,
): Promise<Destination> {
  const { fork, push: optedIn } = config[section];
  const refuse = (why: string): InputError => new InputError("no-push", `No branch was pushed: ${why}.`);
  if (!fork && !optedIn) throw refuse(`${quote(CONFIG_PATH)} sets neither \`${section}.fork\` nor \`${section}.push\``);
  const [owner = target.owner, repo = target.repo] = fork?.split("/") ?? [];
  const there = fork ? await octokitFor(owner, repo) : octokit;
  if (!there) throw refuse(`the app is not installed on ${quote(`${owner}/${repo}`)}, or the token cannot reach it`);
  if (fork && forkSchema.parse((await there.rest.repos.get({ owner, repo })).data).parent?.id !== target.repositoryId)
    throw refuse(`${quote(fork)} is not a fork of this repository`);
  // The app's access must not let anyone push where they could not themselves.
  if (!user || !hasRole(await roleOf(there, { ...target, owner, repo }, user), "write"))
    throw refuse(`that takes the write role in ${quote(`${owner}/${repo}`)}`);
  return { owner, repo, remote: await remoteOf(there, owner, repo) };
}
