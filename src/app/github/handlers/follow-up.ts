// A report never waits for a build of the repository. It is answered without, and then answered again with it.
import type { z } from "zod";
import { RetryLater } from "../../../jobs/failures.js";
import { answer } from "../../../jobs/skill-job.js";
import type { ListedJob, NewJob } from "../../../platform/store/jobs.js";
import { describeError } from "../../../platform/support/errors.js";
import { toolNamed } from "../../../tools/registry.js";
import type { Results } from "../../../tools/results.js";
import { awaitBuilds, MODEL, resultsSchema } from "../../../tools/results.js";
import { runSteps, withOptions } from "../../../tools/skills/run-steps.js";
import type { Pull } from "../client/project.js";
import type { IssueLocation } from "../client/target.js";
import { toolDefaults } from "../config/config.js";
import { followUpPayloadSchema, issueEventPayloadSchema } from "../intake/payloads.js";
import { commandsOf } from "./commands.js";
import { withCorrections } from "./corrections.js";
import type { Handler, JobContext } from "./handler.js";

export function queueFollowUp(results: Results, { job, original, target, queue, tools }: JobContext): void {
  if (!original && awaitBuilds(results)) queue.add([followUpOf(job, target, tools.project?.pull)]);
}

/** The job that does `original` again, and brings its answer up to date. */
export function followUpOf(original: ListedJob, target: IssueLocation, pull?: Pull): NewJob {
  return followUpJob(`${original.key}:follow-up`, original, { target, pull });
}

function followUpJob(
  key: string,
  { id, user }: ListedJob,
  facts: Omit<z.infer<typeof followUpPayloadSchema>, "original">,
): NewJob {
  const payload = { ...facts, original: id };
  return { key, lane: key, kind: "follow-up", pool: "build", repositoryId: facts.target.repositoryId, user, payload };
}

/** Queues what a tool asks to be done next, once its own result is complete and if some skill offers that. */
export function queueAddition(
  results: Results,
  { job, original = job, target, queue, config, skills }: JobContext,
): void {
  if (awaitBuilds(results) && original === job) return;
  const isOffered = (name: string): boolean =>
    commandsOf(skills, config).some(({ steps }) => steps.some(({ tool }) => tool === name));
  for (const { tool, evidence } of results.filter((result) => result.tool !== MODEL)) {
    const step = toolNamed(tool).next?.(toolNamed(tool).output.parse(evidence), config);
    if (!step || !isOffered(step.tool) || results.some((result) => result.tool === step.tool)) continue;
    queue.add([followUpJob(`${job.key}:${step.tool}`, original, { target, addition: { step, to: job.id } })]);
  }
}

/** Does the original job again, under the handler of its kind. */
export function followingUp(handlers: Record<string, Handler>): Handler {
  return async (context) => {
    const { job, store } = context;
    const { original: id, addition } = followUpPayloadSchema.parse(job.payload);
    const original = store.get(id);
    const handler = original && handlers[original.kind];
    if (original?.state === "queued" || original?.state === "running")
      throw new RetryLater("Waiting for the first answer", 500);
    if (!handler || original.state === "failed") return "There is no answer to bring up to date";
    if (store.isSuperseded(original) && addition) return "The issue was edited since";
    let { evidence } = job;
    if (addition && !Array.isArray(evidence)) {
      const { report } = issueEventPayloadSchema.parse(original.payload);
      const steps = withOptions([addition.step], toolDefaults(context.config));
      const earlier = resultsSchema.safeParse(store.get(addition.to)?.evidence).data;
      if (!earlier) return "The answer that this adds to was not kept";
      const added = await answer(job, store, async () => [
        ...earlier,
        ...(await runSteps(steps, withCorrections(report, context), { ...context.tools, model: undefined })),
      ]);
      if (added.refusal) return describeError(added.refusal);
      evidence = added.results;
    }
    return handler({ ...context, original, job: { ...job, payload: original.payload, evidence } });
  };
}
