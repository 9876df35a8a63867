// `cancel` stops the commands that are waiting or running on an issue.
import { type Page, text } from "../../../platform/page/page.js";
import { plural, quote } from "../../../platform/support/text.js";
import type { Role } from "../../../tools/skills/workflow.js";
import { hasRole } from "../client/permissions.js";
import { commandWorkSchema } from "../intake/payloads.js";
import type { JobContext } from "./handler.js";

export async function cancelCommands(user: string, role: Role, context: JobContext): Promise<Page> {
  const { target, store, queue, publisher } = context;
  const open = store
    .onIssue("command-work", target.repositoryId, target.number)
    .filter(({ state }) => state === "queued" || state === "running")
    .map(({ id, payload }) => ({ id, ...commandWorkSchema.parse(payload) }));
  const allowed = open.filter((job) => hasRole(role, job.role));
  if (open[0] && allowed.length === 0) return [text(`Cancelling needs the ${open[0].role} role in this repository.`)];
  // All at once, so that none starts in the place of another.
  const stopped = await Promise.all(allowed.map(({ id }) => queue.cancel(id)));
  const slots = allowed.filter((_, index) => stopped[index]).map(({ slot }) => slot);
  for (const slot of slots.filter((other) => publisher.hasComment(other)))
    await publisher.comment(slot, [text(`Cancelled by ${quote(user)}.`)]);
  return [text(slots.length > 0 ? `Cancelled ${plural(slots.length, "command")}.` : "No command is running here.")];
}
