// A workflow run starts with no store, or an old one. This fills in the rows that earlier runs would have left.

import * as z from "zod";
import { areaScheme } from "../../../features/triage/index.js";
import { DAY_MS } from "../../../platform/cache/evict.js";
import { CommentStore } from "../../../platform/store/comments.js";
import type { Job } from "../../../platform/store/jobs.js";
import type { InstalledRepository } from "../../../platform/store/repositories.js";
import { contentHash } from "../../../platform/support/hash.js";
import { toolNamed } from "../../../tools/registry.js";
import { MODEL, resultsSchema, unkeptSchema } from "../../../tools/results.js";
import type { Comment } from "../client/comments.js";
import { commentsOn, commentsSchema } from "../client/comments.js";
import type { IssueLocation } from "../client/target.js";
import type { Memory, OwnComment } from "../publish/memory.js";
import { AUTOMATIC_SLOT, readComment } from "../publish/memory.js";
import type { Services } from "../services.js";
import { repositorySettings } from "./repository-settings.js";

const MAX_PAGES = 10;
const MAX_USES = 200;

const labelEventsSchema = z.array(
  z.object({
    event: z.string(),
    actor: z.object({ login: z.string() }).nullable(),
    label: z.object({ name: z.string() }).optional(),
    issue: z.object({ number: z.number() }).nullish(),
  }),
);

/** The bot's comments on one issue, with the corrections, the mentions and the drafts that they carry. */
export async function recallIssue(target: IssueLocation, parts: Services): Promise<void> {
  const { repositoryId, number } = target;
  // Only once, since what this run has stored meanwhile is newer.
  if (!parts.recalled || parts.recalled.has(number)) return;
  const [comments, issues] = [new CommentStore(parts.database), parts.histories.issues(repositoryId)];
  const own = await ownAmong(await commentsOn(await parts.clients.of(target.installationId), target), parts);
  for (const { id, body, slot, memory, updated_at } of own) {
    comments.set({ repositoryId, issueNumber: number, slot }, { commentId: id, bodyHash: contentHash(body) });
    for (const kind of ["corrections", "subscribers"] as const) {
      if (memory?.[kind] !== undefined) issues.recordAction(number, kind, memory[kind]);
    }
    // GitHub's clock may be ahead, and the draft must count as older than this run's command.
    const at = Math.min(Date.parse(updated_at), Date.now());
    const draft = {
      key: `draft:${id}:${updated_at}`,
      kind: "shown-draft",
      repositoryId,
      user: "",
      at,
      payload: { target },
    };
    if (memory?.draft) parts.jobs.addPast({ ...draft, evidence: memory.draft });
  }
  parts.recalled.set(number, own);
}

/** What the bot has answered in the repository in the last day, for the quotas and the hour's budget of writes. */
export async function recallUses(repository: InstalledRepository, parts: Services): Promise<void> {
  const { owner, repo, repositoryId, installationId } = repository;
  const octokit = await parts.clients.of(installationId);
  const since = new Date(Date.now() - DAY_MS).toISOString();
  const request = { owner, repo, since, sort: "updated", direction: "desc", per_page: 100 } as const;
  const comments = commentsSchema.parse(
    await firstPages(octokit.paginate.iterator(octokit.rest.issues.listCommentsForRepo, request)),
  );
  const uses = (await ownAmong(comments, parts)).flatMap(({ memory }) => memory?.uses ?? []);
  for (const { key, ...use } of uses)
    if (!parts.jobs.has(key)) parts.jobs.addPast({ ...use, key: `use:${key}`, repositoryId, payload: {} });
  // A job takes about two writes: its comment, and a reaction, a label or an edit.
  parts.clients.countEarlierWrites(
    installationId,
    uses.flatMap(({ at }) => [at, at]),
  );
}

/** The labels that the bot gave lately, so that it does not learn from its own guesses. */
export async function recallLabels(repository: InstalledRepository, parts: Services): Promise<void> {
  const { owner, repo, repositoryId, installationId } = repository;
  const [octokit, login] = await Promise.all([parts.clients.of(installationId), parts.clients.login()]);
  const pages = octokit.paginate.iterator(octokit.rest.issues.listEventsForRepo, { owner, repo, per_page: 100 });
  const issues = parts.histories.issues(repositoryId);
  // No job has read the config yet, and it says which labels are areas.
  const { config } = await repositorySettings(octokit, { ...repository, number: 0 }, parts);
  const isArea = areaScheme(config.triage.areaLabels);
  for (const { event, actor, label, issue } of labelEventsSchema.parse(await firstPages(pages)).reverse()) {
    if (event !== "labeled" || !label || !issue || !isArea(label.name)) continue;
    if (actor?.login === login) issues.recordAction(issue.number, "area-label", label.name);
    else issues.confirm(issue.number, label.name);
  }
}

/** What the comment of a slot must carry, now that `job` writes it. */
export function memoryFor(job: Job, slot: string, target: IssueLocation, parts: Services): Memory {
  const before = parts.recalled?.get(target.number) ?? [];
  const issues = parts.histories.issues(target.repositoryId);
  // The work of a command stands for the command too, which wrote nothing itself.
  const own = [
    { key: job.key, kind: job.kind },
    ...(job.kind === "command-work" ? [{ key: job.key.replace(/:work$/, ""), kind: "command" }] : []),
  ].flatMap((use) => (job.user ? [{ ...use, user: job.user, at: job.created_at }] : []));
  const earlier = before.findLast((comment) => comment.slot === slot)?.memory;
  // Only the comment that answered a correction carries it. Another might be written later with an older one.
  function changed(kind: "corrections" | "subscribers"): string | undefined {
    const value = issues.action(target.number, kind)?.value;
    return value === before.findLast(({ memory }) => memory?.[kind] !== undefined)?.memory?.[kind]
      ? earlier?.[kind]
      : value;
  }
  const evidence = parts.jobs.get(job.id)?.evidence;
  const results = resultsSchema.safeParse(evidence).data ?? [];
  const drafts = results.filter(({ tool }) => tool !== MODEL && toolNamed(tool).publication);
  const memory = {
    uses: [...new Map([...own, ...(earlier?.uses ?? [])].map((use) => [use.key, use])).values()]
      .filter(({ at }) => at > Date.now() - DAY_MS)
      .sort((a, b) => a.at - b.at)
      .slice(-MAX_USES),
    corrections: changed("corrections"),
    subscribers: changed("subscribers"),
    draft: slot === AUTOMATIC_SLOT ? undefined : drafts.length > 0 ? drafts : unkeptSchema.safeParse(evidence).data,
  };
  // A follow-up in this run writes the comment again.
  before.push({ slot, memory });
  return memory;
}

async function ownAmong(comments: Comment[], { clients }: Services): Promise<(Comment & OwnComment)[]> {
  const login = await clients.login();
  return comments.flatMap((comment) => {
    const read = comment.user?.login === login ? readComment(comment.body) : undefined;
    return read ? [{ ...comment, ...read }] : [];
  });
}

async function firstPages(pages: AsyncIterable<{ data: unknown[] }>): Promise<unknown[]> {
  const read: unknown[][] = [];
  for await (const { data } of pages) if (read.push(data) === MAX_PAGES) break;
  return read.flat();
}
