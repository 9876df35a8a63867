// Publishes a proposal or a test: its branch, and its draft as a new issue or a draft pull request. Each is safe to repeat.
import * as z from "zod";
import type { Publishable } from "../../../features/tool.js";
import type { Remote } from "../../../platform/git/git.js";
import type { Repository } from "../../../platform/git/repository.js";
import { toMarkdown } from "../../../platform/page/markdown.js";
import { findOwnIssue } from "../client/comments.js";
import { type IssueLocation, type Octokit, ONCE, unlessGone } from "../client/target.js";

const LABEL = "api-suggestion";
const numbered = z.object({ number: z.number() });

export interface Destination {
  owner: string;
  repo: string;
  remote: Remote;
}

export interface Pushed {
  owner: string;
  repo: string;
  branch: string;
  link: string;
}

export class DraftPublisher {
  constructor(
    private readonly octokit: Pick<Octokit, "rest" | "paginate">,
    private readonly target: Pick<IssueLocation, "owner" | "repo"> & { number?: number },
    /** Who the writes are made as. */
    private readonly login: () => Promise<string>,
  ) {}

  async branch(repository: Repository, draft: Publishable, { owner, repo, remote }: Destination): Promise<Pushed> {
    const commit = await draft.commit(repository);
    await repository.push(remote, commit, draft.branch);
    return { owner, repo, branch: draft.branch, link: `${remote.url.replace(/\.git$/, "")}/commit/${commit}` };
  }

  /** For the CLI. The bot's comments go through its publisher, which keeps one for each command. */
  async comment(draft: Publishable, issue_number: number, link?: string): Promise<number> {
    const { owner, repo } = this.target;
    await this.octokit.rest.issues.createComment({
      owner,
      repo,
      issue_number,
      body: this.body(draft, { link }),
      ...ONCE,
    });
    return issue_number;
  }

  /** It gets no area label: that is for the area's owners to decide. */
  async issue(draft: Publishable, link?: string): Promise<number> {
    const { issues } = this.octokit.rest;
    const { owner, repo, number: source } = this.target;
    const body = this.body(draft, { link, source });
    const own = { owner, repo, creator: await this.login(), state: "open" } as const;
    const earlier = await findOwnIssue(this.octokit, own, this.marker(draft));
    if (earlier) return this.update(earlier, body);
    // Naming a label that does not exist would create it.
    const labels = (await unlessGone(issues.getLabel({ owner, repo, name: LABEL }))) ? [LABEL] : [];
    return numbered.parse((await issues.create({ owner, repo, title: draft.title, body, labels, ...ONCE })).data)
      .number;
  }

  async pull(draft: Publishable, pushed: Pushed, base: string): Promise<number> {
    const { pulls } = this.octokit.rest;
    const { owner, repo, number: source } = this.target;
    const body = this.body(draft, { link: pushed.link, source });
    const head = `${pushed.owner}:${pushed.branch}`;
    const [earlier] = z.array(numbered).parse((await pulls.list({ owner, repo, head, state: "open" })).data);
    if (earlier) return this.update(earlier.number, body);
    // An app may not grant edits on a fork, and GitHub refuses the pull request unless that is turned off.
    const request = {
      owner,
      repo,
      head,
      // `owner:branch` cannot name a fork within the same organisation.
      ...(pushed.owner === owner && pushed.repo !== repo && { head_repo: `${pushed.owner}/${pushed.repo}` }),
      base,
      title: draft.title,
      body,
      draft: true,
      maintainer_can_modify: false,
    };
    return numbered.parse((await pulls.create({ ...request, ...ONCE })).data).number;
  }

  private async update(issue_number: number, body: string): Promise<number> {
    const { owner, repo } = this.target;
    await this.octokit.rest.issues.update({ owner, repo, issue_number, body });
    return issue_number;
  }

  private marker({ name, section }: Publishable): string {
    return `<!-- reprobot:${section}-${this.target.number ?? 0}-${name} -->`;
  }

  private body(draft: Publishable, place: { link?: string; source?: number }): string {
    return `${this.marker(draft)}\n${toMarkdown(draft.page(place))}`;
  }
}
