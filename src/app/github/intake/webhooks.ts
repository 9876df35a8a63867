// Probot's events. Each is stored as jobs before it is answered; if that fails, GitHub is told so and is asked again later.
import type { Probot } from "probot";
import { OWNERS_PATH } from "../../../features/triage/index.js";
import { CONFIG_PATH } from "../../../platform/git/project.js";
import { noteRequest } from "../../../platform/sandbox/priority.js";
import { GroupCommit } from "../../../platform/store/group-commit.js";
import type { NewJob } from "../../../platform/store/jobs.js";
import type { Services } from "../services.js";
import { commandJobs, issueJobs, skillCheckJobs } from "./events.js";
import { mirrorInstallation, mirrorIssue, mirrorPush, mirrorRepository, removedBy } from "./mirror.js";
import { remove } from "./removal.js";

export function listen(probot: Probot, parts: Services): void {
  const { database, queue, histories, clients, skills } = parts;
  const commits = new GroupCommit(database);
  function store(jobsOf: () => NewJob[]): Promise<void> {
    noteRequest();
    // A workflow run decides for itself when to sync, since its event must not wait for that.
    return commits.add(() => queue.add(jobsOf().filter(({ kind }) => kind !== "sync" || !parts.recalled)));
  }
  // What came before a removal must not be written after it.
  const settled = (): Promise<void> => store(() => []);
  const drop = (repositoryId: number, number?: number): Promise<void> =>
    settled().then(() => remove(parts, repositoryId, number));

  probot.on("issues", async ({ id, payload }) => {
    const { action, repository, issue } = payload;
    if (action === "deleted" || action === "transferred") return drop(repository.id, issue.number);
    const work = action === "opened" || action === "edited" ? issueJobs(id, `issues.${action}`, payload) : [];
    return store(() => (mirrorIssue(histories, payload) ? [...mirrorRepository(histories, payload), ...work] : []));
  });
  probot.on(["pull_request.opened", "pull_request.synchronize"], ({ id, payload }) => {
    const work = [...issueJobs(id, `pull_request.${payload.action}`, payload), ...skillCheckJobs(payload)];
    return store(() => [...mirrorRepository(histories, payload), ...work]);
  });
  probot.on(["issue_comment.created", "issue_comment.edited"], async ({ payload }) => {
    const work = await commandJobs(payload, () => clients.appName());
    const isGone = (): boolean => histories.issues(payload.repository.id).isGone(payload.issue.number);
    return store(() => [...mirrorRepository(histories, payload), ...(isGone() ? [] : work)]);
  });
  probot.on(["installation.created", "installation.deleted", "installation_repositories"], async ({ id, payload }) => {
    await settled();
    for (const repositoryId of removedBy(histories, payload)) await remove(parts, repositoryId);
    return store(() => mirrorInstallation(histories, id, payload));
  });
  probot.on(["repository.renamed", "repository.transferred"], ({ payload }) =>
    store(() => mirrorRepository(histories, payload)),
  );
  probot.on("repository.deleted", ({ payload }) => drop(payload.repository.id));
  probot.on("push", ({ id, payload }) => {
    skills.notePush(payload);
    return store(() => mirrorPush(histories, id, payload, [CONFIG_PATH, OWNERS_PATH]));
  });
}
