// Keeps the store's copy of issues, labels and repositories up to date from webhooks.
import * as z from "zod";
import type { IssueHistoryCache } from "../../../jobs/issue-history-cache.js";
import type { StoredIssue } from "../../../platform/store/issues.js";
import type { NewJob } from "../../../platform/store/jobs.js";
import { githubIssueSchema, labelNames } from "../../../report/report.js";
import { DIGEST_MARKER } from "../publish/publisher.js";
import { backgroundJob, dailySync } from "./scheduler.js";

export const listedIssueSchema = githubIssueSchema.extend({
  number: z.number().int(),
  updated_at: z.string().optional(),
});

const installationSchema = z.object({ id: z.number() });
const repositoryEventSchema = z.object({
  installation: installationSchema,
  repository: z.object({
    id: z.number(),
    name: z.string(),
    owner: z.object({ login: z.string().optional(), name: z.string().nullish() }).nullish(),
    default_branch: z.string().optional(),
  }),
});
const issueEventSchema = repositoryEventSchema.extend({
  action: z.string(),
  issue: listedIssueSchema,
  label: z.object({ name: z.string() }).optional(),
  sender: z.object({ type: z.string().optional() }),
});
const listSchema = z.array(z.object({ id: z.number(), full_name: z.string() })).default([]);
const installationEventSchema = z.object({
  action: z.string(),
  installation: installationSchema,
  repositories: listSchema,
  repositories_added: listSchema,
  repositories_removed: listSchema,
});
const pushSchema = repositoryEventSchema.extend({
  ref: z.string(),
  commits: z.array(
    z.object({
      added: z.array(z.string()).default([]),
      modified: z.array(z.string()).default([]),
      removed: z.array(z.string()).default([]),
    }),
  ),
});

/** Pull requests and the bot's own digest are no part of the history. */
export function toStored(issues: z.infer<typeof listedIssueSchema>[]): StoredIssue[] {
  return issues
    .filter(({ pull_request, body }) => !pull_request && !body?.startsWith(DIGEST_MARKER))
    .map((issue) => ({
      number: issue.number,
      title: issue.title,
      body: issue.body ?? "",
      open: issue.state !== "closed",
      labels: labelNames(issue),
      createdAt: Date.parse(issue.created_at ?? "") || Date.now(),
      updatedAt: Date.parse(issue.updated_at ?? "") || Date.now(),
    }));
}

function register(histories: IssueHistoryCache, { installation, repository }: z.infer<typeof repositoryEventSchema>) {
  const known = {
    repositoryId: repository.id,
    installationId: installation.id,
    owner: repository.owner?.login ?? repository.owner?.name ?? "",
    repo: repository.name,
  };
  histories.repositories.save(known);
  return known;
}

/** Any event shows that the app is installed there, even if the installation's own event was missed. */
export function mirrorRepository(histories: IssueHistoryCache, body: unknown): NewJob[] {
  return [dailySync(register(histories, repositoryEventSchema.parse(body)))];
}

/** False for an issue that is gone. */
export function mirrorIssue(histories: IssueHistoryCache, body: unknown): boolean {
  const { action, issue, label, sender, repository } = issueEventSchema.parse(body);
  if (histories.issues(repository.id).isGone(issue.number)) return false;
  if (action === "labeled" && sender.type !== "Bot" && label)
    histories.issues(repository.id).confirm(issue.number, label.name);
  histories.save(repository.id, toStored([issue]));
  return true;
}

/** The repositories that an installation's event takes away. One that has since moved to another installation stays. */
export function removedBy(histories: IssueHistoryCache, body: unknown): number[] {
  const { action, installation, repositories_removed } = installationEventSchema.parse(body);
  return histories.repositories
    .all()
    .filter(({ installationId }) => installationId === installation.id)
    .map(({ repositoryId }) => repositoryId)
    .filter((id) => action === "deleted" || repositories_removed.some((removed) => removed.id === id));
}

export function mirrorInstallation(histories: IssueHistoryCache, deliveryId: string, body: unknown): NewJob[] {
  const { action, installation, repositories, repositories_added } = installationEventSchema.parse(body);
  return (action === "created" ? repositories : repositories_added).map(({ id, full_name }) => {
    const [owner = "", repo = ""] = full_name.split("/");
    const repository = { repositoryId: id, installationId: installation.id, owner, repo };
    histories.repositories.save(repository);
    return backgroundJob("sync", repository, deliveryId);
  });
}

/** A push to the default branch starts its build. A sync also reads the config and the owners, so a change to them starts one. */
export function mirrorPush(histories: IssueHistoryCache, deliveryId: string, body: unknown, files: string[]): NewJob[] {
  const push = pushSchema.parse(body);
  const touched = push.commits.some(({ added, modified, removed }) =>
    [...added, ...modified, ...removed].some((file) => files.includes(file)),
  );
  if (push.ref !== `refs/heads/${push.repository.default_branch}`) return [];
  const repository = register(histories, push);
  return [
    backgroundJob("branch-build", repository, deliveryId),
    ...(touched ? [backgroundJob("sync", repository, deliveryId)] : []),
  ];
}
