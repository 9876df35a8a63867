// Gathers what a job is handed.

import * as z from "zod";
import { modelOf } from "../../../platform/model/model.js";
import { CommentStore } from "../../../platform/store/comments.js";
import type { Job } from "../../../platform/store/jobs.js";
import { projectKey, projectOf, pullSchema } from "../client/project.js";
import { targetSchema } from "../client/target.js";
import { DraftPublisher } from "../publish/draft-publisher.js";
import type { Memory } from "../publish/memory.js";
import { Publisher } from "../publish/publisher.js";
import type { Services } from "../services.js";
import type { JobContext } from "./handler.js";
import { memoryFor, recallIssue } from "./recall.js";
import { repositorySettings } from "./repository-settings.js";

export const addressSchema = z.object({
  target: targetSchema,
  slot: z.string().optional(),
  pull: pullSchema.optional(),
});

export async function contextFor(job: Job, parts: Services, signal?: AbortSignal): Promise<JobContext> {
  const { settings, histories, clients, toolchain, runnerPool } = parts;
  const { repositories } = histories;
  const { target: then, pull } = addressSchema.parse(job.payload);
  const { repositoryId } = then;
  // It may have been renamed or moved while the job waited.
  const target = { ...then, ...repositories.get(repositoryId) };
  const log = parts.log.child({ job: job.id });
  const octokit = await clients.of(target.installationId);
  const { skills, broken, config, problems, source } = await repositorySettings(octokit, target, parts);
  const recall = (number: number): Promise<void> => recallIssue({ ...target, number }, parts);
  const login = (): Promise<string> => clients.login();
  const memory = parts.recalled && ((slot: string): Memory => memoryFor(job, slot, target, parts));
  const stores = { comments: new CommentStore(parts.database), issues: histories.issues(repositoryId), repositories };
  return {
    ...{
      job,
      target,
      histories,
      octokit,
      config,
      problems,
      source,
      recall,
      runnerPool,
      log,
      store: parts.jobs,
      queue: parts.queue,
    },
    publisher: new Publisher({ octokit, target, ...stores, log, dryRun: config.dryRun, login, memory }),
    drafts: new DraftPublisher(octokit, target, login),
    octokitFor: (owner, repo) => clients.at(owner, repo),
    skills: skills.filter(({ name }) => config.skills[name]?.enabled !== false),
    brokenSkills: broken,
    tools: {
      ...{ toolchain, settings, signal, allowedPackages: settings.allowedPackages },
      project: projectOf(octokit, target, settings.home, pull, signal),
      progress(line) {
        parts.queue.noteProgress(job.pool);
        log.debug(line);
      },
      knowledge: () => histories.knowledge(target),
      model: config.model.enabled ? modelOf(settings, (words) => log.warn(words)) : undefined,
      dispatch: runnerPool.dispatchFor({
        job: job.id,
        priority: job.pool === "background" || job.pool === "build" ? -1 : job.priority,
        projectKey: projectKey(repositoryId),
      }),
    },
  };
}
