// One run of a search: its builds, its journal and its clock.
import type * as z from "zod";
import type { Recipe } from "../../engine/build/recipe.js";
import { Builds } from "../../engine/targets/commits.js";
import { contentHash } from "../../platform/support/hash.js";
import { plural } from "../../platform/support/text.js";
import { type Step, short } from "./evidence.js";
import { Journal } from "./journal.js";
import type { Inquiry } from "./plan.js";

const MINUTES = { library: 60, runtime: 480 };

export class OutOfTime extends Error {}

export class Session {
  /** The latest for each commit. */
  readonly steps = new Map<string, Step>();
  readonly minutes: number;
  private observations = 0;

  private constructor(
    readonly builds: Builds,
    readonly journal: Journal,
    private readonly inquiry: Inquiry,
    private readonly startedAt = performance.now(),
  ) {
    this.minutes = inquiry.options.maxMinutes ?? MINUTES[inquiry.preset];
  }

  static async open(inquiry: Inquiry, recipe: Recipe): Promise<Session> {
    const { repository, runtime, report, context, ends } = inquiry;
    const owner = [report.url?.replace(/\/(issues|pull)\/.*/, ""), context.project?.pull?.head].join(" ");
    const key = contentHash(owner, recipe.identity, runtime.version, ends.spans, report.code ?? report.body);
    const journal = await Journal.open(context.toolchain.home, key, context.settings.keepDays);
    if (journal.resumed > 0) context.progress(`Resuming after ${plural(journal.resumed, "step")}`);
    return new Session(new Builds({ repository, recipe, runtime, owner }, context), journal, inquiry);
  }

  /** Every run makes at least one observation, so that a search which is resumed again and again does end. */
  observe<T>(subject: string, schema: z.ZodType<T>, work: () => Promise<T>): Promise<T> {
    return this.journal.observe(subject, schema, async () => {
      const { signal } = this.inquiry.context;
      signal?.throwIfAborted();
      if (this.observations++ > 0 && performance.now() - this.startedAt > this.minutes * 60_000) throw new OutOfTime();
      const answer = await work();
      // What was cut short must not be replayed as a result.
      signal?.throwIfAborted();
      return answer;
    });
  }

  record(step: Step): void {
    this.steps.set(step.commit, step);
    this.inquiry.context.progress(
      `${short(step.commit)} is ${step.result === "skip" ? "skipped" : step.result}: it ${step.detail}`,
    );
  }
}
