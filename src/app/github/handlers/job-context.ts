// Gathers what a job is handed.

import * as z from "zod";
import { modelOf } from "../../../platform/model/model.js";
import { CommentStore } from "../../../platform/store/comments.js";
import type { Job } from "../../../platform/store/jobs.js";
import { projectKey, projectOf, pullSchema } from "../client/project.js";
import { targetSchema } from "../client/target.js";
import { loadConfig } from "../config/config.js";
import { noteSchedule } from "../intake/scheduler.js";
import { DraftPublisher } from "../publish/draft-publisher.js";
import { Publisher } from "../publish/publisher.js";
import type { Services } from "../services.js";
import type { JobContext } from "./handler.js";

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
  const { skills, broken } = await parts.skills.of(octokit, target);
  const names = [...skills, ...broken].map(({ name }) => name);
  const { config, problems } = await loadConfig(octokit, target, names);
  if (problems.length === 0) {
    noteSchedule(repositories, repositoryId, config.sweep.schedule);
    histories.noteAreaLabels(repositoryId, config.triage.areaLabels);
  }
  const appName = (): Promise<string> => clients.appName();
  const stores = { comments: new CommentStore(parts.database), issues: histories.issues(repositoryId), repositories };
  return {
    ...{ job, target, histories, octokit, config, problems, runnerPool, log, store: parts.jobs, queue: parts.queue },
    publisher: new Publisher({ octokit, target, ...stores, log, dryRun: config.dryRun, appName }),
    drafts: new DraftPublisher(octokit, target, async () => `${await appName()}[bot]`),
    octokitFor: (owner, repo) => clients.at(owner, repo),
    skills: skills.filter(({ name }) => config.skills[name]?.enabled !== false),
    brokenSkills: broken,
    tools: {
      ...{ toolchain, settings, signal, allowedPackages: settings.allowedPackages },
      project: projectOf(octokit, target, settings.home, pull, signal),
      progress: (line) => log.debug(line),
      knowledge: () => histories.knowledge(target),
      model: config.model.enabled ? modelOf(settings) : undefined,
      dispatch: runnerPool.dispatchFor({
        job: job.id,
        priority: job.pool === "background" || job.pool === "build" ? -1 : job.priority,
        projectKey: projectKey(repositoryId),
      }),
    },
  };
}
