// Builds and runs examples and tests against a prototype, with the repairs that any repro gets.

import { stageLibrary, unstageLibrary } from "../../../engine/build/built-library.js";
import type { Draft } from "../../../engine/judge/case.js";
import { onRuntime, type Target, type Workload } from "../../../engine/model.js";
import type { Observation } from "../../../engine/observation.js";
import { type Engine, withEngine } from "../../../engine/run/engine.js";
import { repair } from "../../../engine/workloads/repair/repair.js";
import { tidy } from "../../../engine/workloads/repair/tidy.js";
import { baseWorkload } from "../../../engine/workloads/settings.js";
import { quote } from "../../../platform/support/text.js";
import type { LibraryImage } from "../api/library.js";
import type { Trial } from "../evidence.js";
import type { Finding } from "../finding.js";
import type { Brief } from "../study.js";

export class PrototypeRunner {
  /** `usings` are the namespaces of the API, which examples rarely import. */
  constructor(
    readonly engine: Engine,
    readonly target: Target,
    readonly base: Workload,
    private readonly usings: string[],
  ) {}

  async prepare(texts: string[]): Promise<Draft> {
    const { engine, target } = this;
    const snippets = await Promise.all(texts.map((text) => tidy(engine.toolchain.compiler, text)));
    const written = snippets.flatMap(({ outline }) =>
      outline.items.flatMap(({ kind, names }) => (kind === "using" ? names : [])),
    );
    const imports = this.usings.filter((space) => space !== "" && !written.includes(space));
    return repair(snippets, this.base, imports, { engine, target, reportText: texts.join("\n") });
  }

  run(workload: Workload): Promise<Observation> {
    return this.engine.run(workload, this.target);
  }
}

export async function withPrototype<T>(
  library: LibraryImage,
  { usings, aspnet }: { usings: string[]; aspnet: boolean },
  { context, framework }: Brief,
  work: (runner: PrototypeRunner) => Promise<T>,
): Promise<T> {
  const files = [...(library.beside ?? []), library].map(({ name, image }): [string, Buffer] => [`${name}.dll`, image]);
  const built = await stageLibrary(context.toolchain, files);
  const base = { ...baseWorkload(), language: "latest", aspnet };
  return withEngine(context, (engine) =>
    work(new PrototypeRunner(engine, onRuntime(framework.runtime, built), base, usings)),
  ).finally(() => unstageLibrary(context.toolchain, built));
}

export function whyNotBuilt({ errors: [first] }: Draft): string {
  return `${first?.id}: ${quote(first?.message.replace(/ (and no accessible extension|\(are you missing ).*/, "") ?? "", 300)}`;
}

export function howItEnded({ outcome, exception, detail }: Observation): string {
  if (exception) return `throws ${quote(`${exception.type}: ${exception.message}`, 300)}`;
  return `ends with ${quote(outcome)}${detail ? ` (${quote(detail)})` : ""}`;
}

export interface Tried extends Trial {
  findings: Finding[];
  /** The issue's tests as they were built. */
  testProgram?: string;
}
