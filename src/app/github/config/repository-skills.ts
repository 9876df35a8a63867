// The skills of each repository: the bundled ones, and its own from the default branch.
import { LRUCache } from "lru-cache";
import * as z from "zod";
import { within } from "../../../platform/support/work.js";
import {
  type LoadedSkills,
  loadRepositorySkills,
  SKILL_FOLDERS,
  type Skill,
  withOverrides,
} from "../../../tools/skills/loader.js";
import { repositorySource } from "../client/repository-source.js";
import type { IssueLocation, Octokit } from "../client/target.js";

// Loading takes two requests a skill. A push says when to load again, and the time limit covers one that was missed.
const KEPT_MS = 3_600_000;
// A push's webhook lists no more commits than this.
const MAX_COMMITS = 2048;

const pathsSchema = z.array(z.string()).default([]);
const pushSchema = z.object({
  ref: z.string(),
  forced: z.boolean().default(false),
  repository: z.object({ id: z.number(), default_branch: z.string() }),
  commits: z.array(z.object({ added: pathsSchema, modified: pathsSchema, removed: pathsSchema })).default([]),
});

export function isSkillPath(path: string): boolean {
  return SKILL_FOLDERS.some((folder) => path.startsWith(`${folder}/`));
}

export class RepositorySkills {
  private readonly loaded = new LRUCache<number, { name: string; skills: Promise<LoadedSkills> }>({
    max: 1000,
    ttl: KEPT_MS,
  });

  constructor(readonly bundled: Skill[]) {}

  async of(octokit: Octokit, target: IssueLocation): Promise<LoadedSkills> {
    const { repositoryId, installationId, owner, repo } = target;
    // A skill reads its other files later, by the repository's name and with the installation's token.
    const name = `${installationId}:${owner}/${repo}`;
    let known = this.loaded.get(repositoryId);
    if (known?.name !== name) {
      // Other jobs wait for it too, so it is not cancelled with this one.
      known = {
        name,
        skills: within({ signal: undefined }, () => loadRepositorySkills(repositorySource(octokit, target))),
      };
      this.loaded.set(repositoryId, known);
      known.skills.catch(() => this.loaded.delete(repositoryId));
    }
    return withOverrides(this.bundled, await known.skills);
  }

  notePush(body: unknown): void {
    const { ref, forced, repository, commits } = pushSchema.parse(body);
    if (ref !== `refs/heads/${repository.default_branch}`) return;
    const paths = commits.flatMap(({ added, modified, removed }) => [...added, ...modified, ...removed]);
    if (forced || commits.length >= MAX_COMMITS || paths.some(isSkillPath)) this.loaded.delete(repository.id);
  }
}
