import { type Answer, answer } from "../../../jobs/skill-job.js";
import { text } from "../../../platform/page/page.js";
import { type ToolContext, toolNamed } from "../../../tools/registry.js";
import { runSteps } from "../../../tools/skills/run-steps.js";
import { type CommandWorkPayload, commandWorkSchema } from "../intake/payloads.js";
import { ProgressComment } from "../publish/progress-comment.js";
import { publishShownDraft, pushPrototype } from "./drafts.js";
import { queueFollowUp } from "./follow-up.js";
import type { JobContext } from "./handler.js";
import { publishChecks } from "./pull-work.js";
import { actOnModelRequest, answerAsk } from "./skill-requests.js";

export async function handleCommandWork(context: JobContext): Promise<string> {
  const payload = commandWorkSchema.parse(context.job.payload);
  const published = await publishShownDraft(payload, context);
  if (published) return context.publisher.comment(payload.slot, published);
  const answered = await answerWithProgress(payload, context);
  context.tools.signal?.throwIfAborted();
  queueFollowUp(answered.results, context);
  await publishChecks(answered.results, context);
  await actOnModelRequest(answered.results, context);
  const page = (await pushPrototype(answered.results, payload, context)) ?? answered.page;
  return context.publisher.comment(
    payload.slot,
    page.length > 0 ? page : [text("The command has nothing to do here.")],
  );
}

async function answerWithProgress(
  { slot, steps, ask, report }: CommandWorkPayload,
  context: JobContext,
): Promise<Answer> {
  const { job, original, store, tools, publisher, log } = context;
  const work = (given: ToolContext): Promise<Answer> =>
    answer(job, store, () => (ask ? answerAsk(ask, report, context, given) : runSteps(steps, report, given)));
  if (!ask && !steps.some(({ tool }) => toolNamed(tool).lengthy)) return work({ ...tools, deferBuilds: !original });
  const shown = new ProgressComment((page) => publisher.comment(slot, page), log);
  try {
    return await work({
      ...tools,
      progress(line) {
        tools.progress(line);
        shown.add(line);
      },
    });
  } finally {
    await shown.close();
  }
}
