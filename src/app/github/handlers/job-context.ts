// Gathers what a job is handed.

import * as z from "zod";
import { modelOf } from "../../../platform/model/model.js";
import { CommentStore } from "../../../platform/store/comments.js";
import type { Job } from "../../../platform/store/jobs.js";
import type { LoadedSkills } from "../../../tools/skills/loader.js";
import { classify, Refused } from "../client/failures.js";
import { projectKey, projectOf, pullSchema } from "../client/project.js";
import type { IssueLocation, Octokit } from "../client/target.js";
import { statusOf, targetSchema } from "../client/target.js";
import type { LoadedConfig } from "../config/config.js";
import { configSchema, loadConfig } from "../config/config.js";
import { noteSchedule } from "../intake/scheduler.js";
import { DraftPublisher } from "../publish/draft-publisher.js";
import type { Memory } from "../publish/memory.js";
import { Publisher } from "../publish/publisher.js";
import type { Services } from "../services.js";
import type { JobContext } from "./handler.js";
import { memoryFor, recallIssue } from "./recall.js";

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

async function repositorySettings(
  octokit: Octokit,
  target: IssueLocation,
  { histories, skills }: Services,
): Promise<LoadedSkills & LoadedConfig> {
  const { repositories } = histories;
  const { repositoryId } = target;
  try {
    const loaded = await skills.of(octokit, target);
    const read = await loadConfig(
      octokit,
      target,
      [...loaded.skills, ...loaded.broken].map(({ name }) => name),
    );
    repositories.update(repositoryId, { dryRun: read.config.dryRun });
    if (read.problems.length === 0) {
      noteSchedule(repositories, repositoryId, read.config.sweep.schedule);
      histories.noteAreaLabels(repositoryId, read.config.triage.areaLabels);
    }
    return { ...loaded, ...read };
  } catch (error) {
    if (statusOf(error) !== 403 || !(classify(error) instanceof Refused)) throw error;
    // Nothing runs on settings that are unknown, and a command is still told why.
    const config = configSchema.parse({ dryRun: repositories.state(repositoryId).dryRun });
    const problem =
      "GitHub does not let Reprobot read it. Give the app or the workflow the permission `contents: read`.";
    return { skills: skills.bundled, broken: [], config, problems: [problem] };
  }
}
