// With `draft-publisher.ts`, the only code that writes to GitHub.
import * as z from "zod";
import type { Log } from "../../../jobs/queue.js";
import { MAX_COMMENT_LENGTH, toMarkdown } from "../../../platform/page/markdown.js";
import type { Page } from "../../../platform/page/page.js";
import type { CommentKey, CommentStore } from "../../../platform/store/comments.js";
import type { ActionKind, IssueStore } from "../../../platform/store/issues.js";
import type { RepositoryStore } from "../../../platform/store/repositories.js";
import { contentHash } from "../../../platform/support/hash.js";
import { githubIssueSchema, labelNames } from "../../../report/report.js";
import { commentsOn, findOwnIssue } from "../client/comments.js";
import { type IssueLocation, type Octokit, ONCE, statusOf, unlessGone } from "../client/target.js";
import type { Memory } from "./memory.js";
import { markerOf, memoryLine, readComment } from "./memory.js";

export const DIGEST_MARKER = "<!-- reprobot:digest -->";
const DIGEST_TITLE = "Reprobot digest: fixed by now, newly broken and untriaged";

const eventsSchema = z.array(z.object({ event: z.string(), label: z.object({ name: z.string() }).optional() }));

export interface PublisherOptions {
  octokit: Octokit;
  target: IssueLocation;
  comments: CommentStore;
  issues: IssueStore;
  repositories: RepositoryStore;
  /** Who the writes are made as. */
  login: () => Promise<string>;
  /** What a slot's comment carries for later workflow runs. */
  memory?: (slot: string) => Memory;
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
    const hidden = this.options.memory ? memoryLine(this.options.memory(slot)) : "";
    const body = `${markerOf(slot)}\n${hidden}${toMarkdown(page, MAX_COMMENT_LENGTH - hidden.length)}`;
    const where = `${owner}/${repo}#${number}`;
    if (dryRun) {
      log.info({ body }, `Dry run: the comment for ${where}`);
      return `Dry run: did not comment on ${where}`;
    }

    const bodyHash = contentHash(body);
    const known = comments.get(this.place(slot));
    if (known?.bodyHash === bodyHash) return `The comment on ${where} is up to date`;
    const existing = known?.commentId || (await this.find(slot));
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
    // If the answer never comes, a later job must know that there may be a comment to bring up to date.
    comments.set(this.place(slot), { commentId: 0, bodyHash: "" });
    const { data } = await octokit.rest.issues.createComment({ owner, repo, issue_number: number, body, ...ONCE });
    comments.set(this.place(slot), { commentId: z.object({ id: z.number() }).parse(data).id, bodyHash });
    return `Commented on ${where}`;
  }

  /** Once for each issue and kind, so never again after a person took it off; and not where a rival label is. */
  async label(kind: ActionKind, name: string, isRival = (label: string): boolean => label === name): Promise<void> {
    const { octokit, target, issues, dryRun, log } = this.options;
    const { owner, repo, number } = target;
    if (issues.action(number, kind)) return;
    const issue = githubIssueSchema.parse((await octokit.rest.issues.get({ owner, repo, issue_number: number })).data);
    // Adding a label that does not exist would create it.
    if (labelNames(issue).some(isRival) || !(await unlessGone(octokit.rest.issues.getLabel({ owner, repo, name }))))
      return;
    // The store may not know: a workflow run has none, and a person may have given the label and taken it off.
    const events = await octokit.paginate(octokit.rest.issues.listEvents, {
      owner,
      repo,
      issue_number: number,
      per_page: 100,
    });
    if (eventsSchema.parse(events).some(({ event, label }) => event === "unlabeled" && label && isRival(label.name)))
      return;
    if (dryRun) return log.info({ label: name }, `Dry run: did not label ${owner}/${repo}#${number}`);
    // Recorded first: the webhook for the label may come before GitHub's answer, and must not be learnt from.
    issues.recordAction(number, kind, name);
    // Adding a label twice is harmless, so Octokit may retry this one.
    await octokit.rest.issues.addLabels({ owner, repo, issue_number: number, labels: [name] });
  }

  /** Makes the repository's one digest issue say this. */
  async digest(page: Page): Promise<string> {
    const { octokit, target, repositories, dryRun, log } = this.options;
    const { owner, repo, repositoryId } = target;
    const body = `${DIGEST_MARKER}\n${toMarkdown(page)}`;
    if (dryRun) {
      log.info({ body }, `Dry run: the digest for ${owner}/${repo}`);
      return `Dry run: did not write the digest of ${owner}/${repo}`;
    }
    const bodyHash = contentHash(body);
    const known = repositories.state(repositoryId).digest;
    if (known?.bodyHash === bodyHash) return `The digest of ${owner}/${repo} is up to date`;
    const existing = known?.number ?? (await this.findDigest());
    const updated =
      existing &&
      (await unlessGone(octokit.rest.issues.update({ owner, repo, issue_number: existing, body, ...ONCE })));
    if (!updated) repositories.update(repositoryId, { digest: undefined });
    const { data } = updated || (await octokit.rest.issues.create({ owner, repo, title: DIGEST_TITLE, body, ...ONCE }));
    const { number } = z.object({ number: z.number() }).parse(data);
    repositories.update(repositoryId, { digest: { number, bodyHash } });
    return `Wrote the digest, ${owner}/${repo}#${number}`;
  }

  private async findDigest(): Promise<number | undefined> {
    const { octokit, target, login } = this.options;
    return findOwnIssue(
      octokit,
      { owner: target.owner, repo: target.repo, creator: await login(), state: "all" },
      DIGEST_MARKER,
    );
  }

  private place(slot: string): CommentKey {
    return { repositoryId: this.options.target.repositoryId, issueNumber: this.options.target.number, slot };
  }

  /** A comment that was made and not recorded. Only our own count, and only by their first line. */
  private async find(slot: string): Promise<number | undefined> {
    const { octokit, target, login } = this.options;
    for (const { id, body, user } of await commentsOn(octokit, target))
      if (readComment(body)?.slot === slot && user?.login === (await login())) return id;
    return undefined;
  }
}
