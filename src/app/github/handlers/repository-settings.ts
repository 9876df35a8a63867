// A repository's skills and config, as a job gets them.

import type { LoadedSkills } from "../../../tools/skills/loader.js";
import { classify, Refused } from "../client/failures.js";
import type { IssueLocation, Octokit } from "../client/target.js";
import { statusOf } from "../client/target.js";
import type { LoadedConfig } from "../config/config.js";
import { configSchema, loadConfig } from "../config/config.js";
import { noteSchedule } from "../intake/scheduler.js";
import type { Services } from "../services.js";

export async function repositorySettings(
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
