// The one commit of an `api-proposal/<name>` branch.
import { authorAt } from "../../platform/git/project.js";
import type { Repository } from "../../platform/git/repository.js";
import { InputError } from "../../platform/support/errors.js";
import { clip, quote } from "../../platform/support/text.js";
import type { Publishable } from "../tool.js";
import { draftPage, hasDraft } from "./draft-page.js";
import type { Proposal } from "./evidence.js";

export function proposalPublication(proposal: Proposal): Publishable | undefined {
  const { name, title } = proposal;
  if (!hasDraft(proposal)) return undefined;
  return {
    section: "proposal",
    name,
    title: `[API Proposal]: ${clip(title.replace(/\s+/g, " "), 200)}`,
    branch: `api-proposal/${name}`,
    commit: (repository) => commitPrototype(repository, proposal),
    page: (place) => draftPage(proposal, place),
  };
}

/** Code from an issue gets a folder on the default branch. A branch is squashed, with its reference source regenerated. */
async function commitPrototype(repository: Repository, { prototype, name, title }: Proposal): Promise<string> {
  if (!prototype) throw new Error("There is no prototype to commit.");
  const { head, base = await repository.resolve(await repository.defaultBranch()) } = prototype;
  const workflow = head && (await repository.changedFiles(base, head)).find(({ path }) => path.startsWith(".github/"));
  // A stranger's workflow must not be pushed to the repository, where it would run with the repository's secrets.
  if (workflow) throw new InputError("workflow", `The prototype changes ${quote(workflow.path)}, so it is not pushed.`);
  const folder = head ? "" : `api-proposals/${name}/`;
  const files = Object.fromEntries(Object.entries(prototype.files).map(([path, text]) => [folder + path, text]));
  const author = await authorAt(repository, head ?? base);
  const message = `Prototype: ${clip(title.replace(/[#@\s]+/g, " "), 60)}`;
  return repository.commit({ parent: base, tree: head, files, message, author });
}
