// A pull request that changes a skill or the config gets a check run. Its files are read as data and never used.
import * as z from "zod";
import type { NewJob } from "../../../platform/store/jobs.js";
import { loadSkills } from "../../../tools/skills/loader.js";
import { repositorySource } from "../client/repository-source.js";
import { targetSchema } from "../client/target.js";
import { checkSettings, isChecked } from "../config/settings-check.js";
import { publishCheck } from "../publish/check-publisher.js";
import type { JobContext } from "./handler.js";

const eventSchema = z.object({
  installation: z.object({ id: z.number() }),
  repository: z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) }),
  pull_request: z.object({ number: z.number(), head: z.object({ sha: z.string() }) }),
});
const payloadSchema = z.object({ target: targetSchema, commit: z.string() });
const filesSchema = z.array(z.object({ filename: z.string(), previous_filename: z.string().optional() }));

export function skillCheckJobs(body: unknown): NewJob[] {
  const { installation, repository, pull_request: pull } = eventSchema.parse(body);
  const { id: repositoryId, name: repo, owner } = repository;
  const target = { installationId: installation.id, repositoryId, owner: owner.login, repo, number: pull.number };
  const payload: z.infer<typeof payloadSchema> = { target, commit: pull.head.sha };
  const key = `skill-check:${repositoryId}:${pull.number}:${pull.head.sha}`;
  return [{ key, lane: key, kind: "skill-check", pool: "quick", repositoryId, payload }];
}

export async function handleSkillCheck({ job, target, octokit, config, log }: JobContext): Promise<string> {
  const { commit } = payloadSchema.parse(job.payload);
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
