// The only code that writes to GitHub.
import * as z from "zod";
import type { Log } from "../jobs/queue.js";
import { toMarkdown } from "../render/markdown.js";
import type { Page } from "../render/page.js";
import type { CommentStore, Place } from "../store/comments.js";
import { contentHash } from "../support/hash.js";
import { type Octokit, statusOf, type Target } from "./target.js";

// Octokit would repeat a write that got a 5xx, and GitHub may have done the first. The job is retried instead.
const ONCE = { request: { retries: 0 } };

const commentSchema = z.object({
  id: z.number(),
  body: z.string().optional(),
  user: z.object({ login: z.string(), type: z.string() }).nullable(),
});

export interface PublisherOptions {
  octokit: Octokit;
  target: Target;
  comments: CommentStore;
  appName: () => Promise<string>;
  dryRun: boolean;
  log: Log;
}

export class Publisher {
  constructor(private readonly options: PublisherOptions) {}

  hasComment(slot: string): boolean {
    return this.options.comments.get(this.place(slot)) !== undefined;
  }

  async acknowledge(commentId: number): Promise<void> {
    const { octokit, target, dryRun, log } = this.options;
    if (dryRun) return;
    await octokit.rest.reactions
      .createForIssueComment({
        owner: target.owner,
        repo: target.repo,
        comment_id: commentId,
        content: "eyes",
        ...ONCE,
      })
      // The answer matters more than the reaction.
      .catch((error: unknown) => log.error({ err: error }, "The reaction failed"));
  }

  /** Makes the slot's one comment say this. Returns what was done. */
  async comment(slot: string, page: Page): Promise<string> {
    const { octokit, target, comments, dryRun, log } = this.options;
    const { owner, repo, number } = target;
    const marker = `<!-- reprobot:${slot} -->`;
    const body = `${marker}\n${toMarkdown(page)}`;
    const where = `${owner}/${repo}#${number}`;
    if (dryRun) {
      log.info({ body }, `Dry run: the comment for ${where}`);
      return `Dry run: did not comment on ${where}`;
    }

    const bodyHash = contentHash(body);
    const known = comments.get(this.place(slot));
    if (known?.bodyHash === bodyHash) return `The comment on ${where} is up to date`;
    const existing = known?.commentId ?? (await this.find(marker));
    if (existing !== undefined) {
      // Until the write is known to have happened, the comment's text is unknown.
      comments.set(this.place(slot), { commentId: existing, bodyHash: "" });
      try {
        await octokit.rest.issues.updateComment({ owner, repo, comment_id: existing, body, ...ONCE });
        comments.set(this.place(slot), { commentId: existing, bodyHash });
        return `Updated the comment on ${where}`;
      } catch (error) {
        if (statusOf(error) !== 404) throw error;
        comments.forget(this.place(slot));
      }
    }
    const { data } = await octokit.rest.issues.createComment({ owner, repo, issue_number: number, body, ...ONCE });
    comments.set(this.place(slot), { commentId: z.object({ id: z.number() }).parse(data).id, bodyHash });
    return `Commented on ${where}`;
  }

  private place(slot: string): Place {
    return { repositoryId: this.options.target.repositoryId, issueNumber: this.options.target.number, slot };
  }

  /** A comment that was made and not recorded. Only our own count, and only by their first line. */
  private async find(marker: string): Promise<number | undefined> {
    const { octokit, target, appName } = this.options;
    const request = { owner: target.owner, repo: target.repo, issue_number: target.number, per_page: 100 };
    for (const { id, body, user } of z
      .array(commentSchema)
      .parse(await octokit.paginate(octokit.rest.issues.listComments, request))) {
      if (body?.startsWith(marker) && user?.type === "Bot" && user.login === `${await appName()}[bot]`) return id;
    }
    return undefined;
  }
}
