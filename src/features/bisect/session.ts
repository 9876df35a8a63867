// One run of a search: its builds, its journal and its clock.
import type * as z from "zod";
import type { Recipe } from "../../engine/build/recipe.js";
import { buildOwner, CommitTargets } from "../../engine/targets/commits.js";
import { nameFor } from "../../platform/cache/disk-budget.js";
import { short } from "../../platform/git/objects.js";
import { contentHash } from "../../platform/support/hash.js";
import { plural } from "../../platform/support/text.js";
import type { BisectStep } from "./evidence.js";
import { Journal } from "./journal.js";
import type { BisectPlan } from "./plan.js";

const MINUTES = { library: 60, runtime: 480 };

export class OutOfTime extends Error {}

export class BisectRun {
  /** The latest result of each commit. */
  readonly steps = new Map<string, BisectStep>();
  readonly minutes: number;
  private observations = 0;

  private constructor(
    readonly builds: CommitTargets,
    readonly journal: Journal,
    private readonly plan: BisectPlan,
    private readonly startedAt = performance.now(),
  ) {
    this.minutes = plan.options.maxMinutes ?? MINUTES[plan.preset];
  }

  static async open(plan: BisectPlan, recipe: Recipe): Promise<BisectRun> {
    const { repository, runtime, report, context, ends } = plan;
    const owner = buildOwner(report, context);
    const key = contentHash(owner, recipe.identity, runtime.version, ends.spans, report.code ?? report.body);
    const journal = await Journal.open(
      context.toolchain.home,
      nameFor(context.project?.key, key),
      context.settings.keepDays,
    );
    if (journal.resumed > 0) context.progress(`Resuming after ${plural(journal.resumed, "step")}`);
    return new BisectRun(new CommitTargets({ repository, recipe, runtime, owner }, context), journal, plan);
  }

  /** Each run makes at least one observation before the time limit applies, so resuming always makes progress. */
  observe<T>(subject: string, schema: z.ZodType<T>, work: () => Promise<T>): Promise<T> {
    return this.journal.observe(subject, schema, async () => {
      const { signal } = this.plan.context;
      signal?.throwIfAborted();
      if (this.observations++ > 0 && performance.now() - this.startedAt > this.minutes * 60_000) throw new OutOfTime();
      const answer = await work();
      // An interrupted observation must not be stored, or it would be replayed as a result.
      signal?.throwIfAborted();
      return answer;
    });
  }

  record(step: BisectStep): void {
    this.steps.set(step.commit, step);
    this.plan.context.progress(
      `${short(step.commit)} is ${step.result === "skip" ? "skipped" : step.result}: it ${step.detail}`,
    );
  }
}
