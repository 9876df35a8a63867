import * as z from "zod";
import { ROLES, type Role, roleSchema } from "../../../tools/skills/workflow.js";
import { type IssueLocation, type Octokit, statusOf } from "./target.js";

const replySchema = z.object({
  permission: z.string(),
  role_name: z.string().optional(),
  user: z.object({ permissions: z.object({ triage: z.boolean().optional() }).optional() }).nullish(),
});

/** `author_association` will not do: it shows private members as outsiders. Whoever can comment has `read`. */
export async function roleOf(octokit: Octokit, { owner, repo }: IssueLocation, username: string): Promise<Role> {
  try {
    const reply = replySchema.parse(
      (await octokit.rest.repos.getCollaboratorPermissionLevel({ owner, repo, username })).data,
    );
    // A custom role has a name of its own, and `permission` shows triage as read.
    const role = roleSchema.safeParse(reply.role_name).data ?? roleSchema.safeParse(reply.permission).data ?? "read";
    return role === "read" && reply.user?.permissions?.triage ? "triage" : role;
  } catch (error) {
    if (statusOf(error) === 404) return "read";
    throw error;
  }
}

export function hasRole(role: Role, least: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(least);
}
