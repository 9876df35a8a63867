// A pull request that changes a skill or the config gets a check run. Its files are read as data and never used.
import * as z from "zod";
import { loadSkills } from "../../../tools/skills/loader.js";
import { repositorySource } from "../client/repository-source.js";
import { checkSettings, isChecked } from "../config/settings-check.js";
import { skillCheckPayloadSchema } from "../intake/payloads.js";
import { publishCheck } from "../publish/check-publisher.js";
import type { JobContext } from "./handler.js";

const filesSchema = z.array(z.object({ filename: z.string(), previous_filename: z.string().optional() }));

export async function handleSkillCheck({ job, target, octokit, config, log }: JobContext): Promise<string> {
  const { commit } = skillCheckPayloadSchema.parse(job.payload);
  const request = { owner: target.owner, repo: target.repo, pull_number: target.number, per_page: 100 };
  const changed = filesSchema
    .parse(await octokit.paginate(octokit.rest.pulls.listFiles, request))
    .flatMap(({ filename, previous_filename = filename }) => [filename, previous_filename])
    .filter(isChecked);
  if (changed.length === 0) return "No skill or config is changed";
  const bundled = loadSkills().skills.map(({ name }) => name);
  const remarks = await checkSettings(repositorySource(octokit, target, commit), changed, bundled);
  if (!config.dryRun) return publishCheck(octokit, target, commit, remarks);
  log.info({ remarks }, "Dry run: the check of the skills and the config");
  return "Dry run: made no check run";
}
