// A repository's files over GitHub's API, which spares a clone.
import * as z from "zod";
import { type FileSource, LARGEST_FILE, tooLarge } from "../../../tools/skills/skill-files.js";
import { type IssueLocation, type Octokit, unlessGone } from "./target.js";

const fileSchema = z.object({ type: z.literal("file"), size: z.number(), content: z.string() });
const listingSchema = z.array(z.object({ type: z.string(), name: z.string() }));

/** Without `ref`, the default branch. GitHub follows a symbolic link only to a file of the same repository. */
export function repositorySource(octokit: Octokit, { owner, repo }: IssueLocation, ref?: string): FileSource {
  async function get(path: string): Promise<unknown> {
    return (await unlessGone(octokit.rest.repos.getContent({ owner, repo, path, ref })))?.data;
  }
  return {
    async read(path) {
      const file = fileSchema.safeParse(await get(path)).data;
      if (file && file.size > LARGEST_FILE) throw tooLarge(path);
      return file && Buffer.from(file.content, "base64");
    },
    async list(folder) {
      const entries = listingSchema.safeParse(await get(folder)).data ?? [];
      return entries.map(({ name, type }) => ({ name, isFolder: type === "dir" }));
    },
  };
}
