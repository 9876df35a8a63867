// Turns webhook payloads into jobs. Nothing slow happens here: the answer to GitHub waits for it.
import * as z from "zod";
import type { NewJob } from "../../../platform/store/jobs.js";
import { contentHash } from "../../../platform/support/hash.js";
import { githubIssueSchema, reportFromIssue } from "../../../report/report.js";
import { pullSchema } from "../client/project.js";
import type { IssueLocation } from "../client/target.js";
import { readComment } from "../publish/memory.js";
import { DIGEST_MARKER } from "../publish/publisher.js";
import { findCommands, MAX_COMMANDS } from "./command-parser.js";
import type { CommandPayload, IssueEventPayload, skillCheckPayloadSchema } from "./payloads.js";

const userSchema = z.object({ login: z.string(), type: z.string().optional() });
const changeSchema = z.object({ from: z.string().nullable() });

const eventSchema = z.object({
  installation: z.object({ id: z.number() }),
  repository: z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) }),
  issue: githubIssueSchema.extend({
    number: z.number().int(),
    updated_at: z.string().optional(),
    locked: z.boolean().nullish(),
    user: userSchema.nullish(),
  }),
  sender: userSchema,
  changes: z.object({ body: changeSchema.optional(), title: changeSchema.optional() }).optional(),
});
const commentEventSchema = eventSchema.extend({
  action: z.enum(["created", "edited"]),
  comment: z.object({
    id: z.number(),
    body: z.string(),
    updated_at: z.string().optional(),
    user: userSchema.nullish(),
  }),
});

const commitSchema = z.object({ sha: z.string() }).optional();
const pullRequestSchema = z.object({ pull_request: z.looseObject({ head: commitSchema, base: commitSchema }) });

function targetOf({ installation, repository, issue }: z.infer<typeof eventSchema>): IssueLocation {
  return {
    installationId: installation.id,
    repositoryId: repository.id,
    owner: repository.owner.login,
    repo: repository.name,
    number: issue.number,
  };
}

export function issueJobs(deliveryId: string, event: IssueEventPayload["event"], body: unknown): NewJob[] {
  const pullRequest = pullRequestSchema.safeParse(body).data?.pull_request;
  const parsed = eventSchema.parse(
    pullRequest ? { ...Object(body), issue: { ...pullRequest, pull_request: {} } } : body,
  );
  const { issue } = parsed;
  if (issue.state === "closed" || issue.locked || issue.body?.startsWith(DIGEST_MARKER)) return [];
  const target = targetOf(parsed);
  const pull = pullSchema.safeParse({ head: pullRequest?.head?.sha, base: pullRequest?.base?.sha }).data;
  const payload: IssueEventPayload = { target, event, report: reportFromIssue(issue), pull, author: issue.user?.login };
  const lane = `issue:${target.repositoryId}:${target.number}`;
  return [
    {
      key: `delivery:${deliveryId}`,
      kind: "issue-event",
      pool: "sandbox",
      lane,
      revision: issue.updated_at ?? "",
      repositoryId: target.repositoryId,
      user: parsed.sender.login,
      payload,
    },
  ];
}

export async function commandJobs(body: unknown, appName: () => Promise<string>): Promise<NewJob[]> {
  const parsed = commentEventSchema.parse(body);
  const { action, comment, sender, issue, changes } = parsed;
  if (sender.type === "Bot" || comment.user?.type === "Bot") return [];
  // With a person's token the bot is no `Bot`, and must still not obey the code that its own comments quote.
  if (readComment(comment.body)) return [];
  const name = findCommands(comment.body).some(({ mention }) => mention) ? await appName() : "reprobot";
  const linesOf = (text: string): string[] => findCommands(text, name).map(({ words }) => JSON.stringify(words));
  // An edit runs only the commands that it adds.
  const before = action === "edited" ? linesOf(changes?.body?.from ?? comment.body) : [];
  const target = targetOf(parsed);
  return findCommands(comment.body, name)
    .filter(({ words }) => !before.includes(JSON.stringify(words)))
    .slice(0, MAX_COMMANDS)
    .map(({ words }) => {
      const slot = `command-${comment.id}-${contentHash(words).slice(0, 12)}`;
      const payload: CommandPayload = {
        target,
        slot,
        words,
        user: sender.login,
        comment: { id: comment.id, body: comment.body, at: comment.updated_at ?? new Date().toISOString() },
        issueAuthor: issue.user?.login ?? "",
        report: reportFromIssue(issue),
      };
      const key = `${target.repositoryId}:${slot}`;
      return {
        key,
        lane: key,
        kind: "command",
        pool: "quick",
        repositoryId: target.repositoryId,
        user: sender.login,
        payload,
      };
    });
}

const pullEventSchema = z.object({
  installation: z.object({ id: z.number() }),
  repository: z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) }),
  pull_request: z.object({ number: z.number(), head: z.object({ sha: z.string() }) }),
  sender: userSchema,
});

export function skillCheckJobs(body: unknown): NewJob[] {
  const { installation, repository, pull_request: pull, sender } = pullEventSchema.parse(body);
  const { id: repositoryId, name: repo, owner } = repository;
  const target = { installationId: installation.id, repositoryId, owner: owner.login, repo, number: pull.number };
  const payload: z.infer<typeof skillCheckPayloadSchema> = { target, commit: pull.head.sha };
  const key = `skill-check:${repositoryId}:${pull.number}:${pull.head.sha}`;
  return [{ key, lane: key, kind: "skill-check", pool: "quick", repositoryId, user: sender.login, payload }];
}
