// Decides between a report's program and a repository's tests, and which runtime either gets.

import { Engine, isUnbuildable } from "../../engine/run/engine.js";
import { InputError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import type { TaskContext } from "../tool.js";
import { checkedBuild } from "./checkout/checked-build.js";
import { openCheckout } from "./checkout/checkout.js";
import { testSubject } from "./checkout/test-subject.js";
import { programSubject } from "./program-subject.js";
import { type BaseEvidence, NO_SUBJECT, NothingToRun, type Subject, type TestSelection } from "./subject.js";

export interface Wanted extends TestSelection {
  runtimes?: string[];
  /** Accepts code that only declares things and never runs them. */
  declarations?: boolean;
  /** In a checkout of dotnet/runtime, a Checked build is worth making. */
  checked?: boolean;
}

type Found<T> = Omit<T, keyof BaseEvidence>;

/** `empty` is the result where there is nothing to run. */
export async function withSubject<T extends BaseEvidence>(
  report: Report,
  wanted: Wanted,
  context: TaskContext,
  empty: NoInfer<Found<T>>,
  work: (subject: Subject) => Promise<NoInfer<Found<T>>>,
): Promise<T> {
  const engine = new Engine(context);
  let subject: Subject | undefined;
  try {
    subject = await chooseSubject(report, wanted, engine, context);
    return { ...(await work(subject)), status: "ran", reason: null, ...subject.facts } as T;
  } catch (error) {
    if (!(error instanceof NothingToRun || isUnbuildable(error))) throw error;
    const facts = subject?.facts ?? (error instanceof NothingToRun ? error.facts : undefined) ?? NO_SUBJECT;
    return { ...empty, status: "not-run", reason: error.message, ...facts } as T;
  } finally {
    await engine.close();
  }
}

async function chooseSubject(report: Report, wanted: Wanted, engine: Engine, context: TaskContext): Promise<Subject> {
  const { project, toolchain, settings } = context;
  const named = wanted.test !== undefined || wanted.filter !== undefined;
  // An empty input means "run the tests". So does a pull request, but not a comment on it, which has no title.
  const bare = report.code === undefined && (project?.pull ? report.title !== "" : report.title + report.body === "");
  if ((named || wanted.ref !== undefined) && !project)
    throw new InputError("usage", "--test, --filter and --ref need a repository.", "Give --repo.");
  if (project && (named || bare)) return testSubject(await openCheckout(project, wanted.ref), report, wanted, context);

  const subject = await programSubject(report, wanted, engine);
  // The bot clones and builds dotnet/runtime only if its operator has set an SDK for that.
  const mayBuild = toolchain.local || settings.runtimeBuild.sdk !== undefined;
  if (!project || !wanted.checked || wanted.runtimes || !mayBuild) return subject;
  const checkout = await openCheckout(project, wanted.ref);
  if (!checkout.isRuntime) return subject;
  const build = await checkedBuild(checkout, undefined, context);
  subject.facts.notes.push(build.note);
  return build.runtime ? { ...subject, runtimes: [build.runtime] } : subject;
}
