import * as z from "zod";
import { type Octokit, statusOf } from "./target.js";

const fileSchema = z.object({ type: z.literal("file"), size: z.number(), content: z.string() });

/** A file of the default branch. `unreadable` is a folder, or a file too large for GitHub to send. */
export async function readFile(
  octokit: Octokit,
  owner: string,
  repo: string,
  path: string,
): Promise<Buffer | "missing" | "unreadable"> {
  try {
    const file = fileSchema.safeParse((await octokit.rest.repos.getContent({ owner, repo, path })).data).data;
    return file && (file.content !== "" || file.size === 0) ? Buffer.from(file.content, "base64") : "unreadable";
  } catch (error) {
    if (statusOf(error) === 404) return "missing";
    throw error;
  }
}
