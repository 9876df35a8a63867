// Builds and runs examples and tests against a prototype, with the repairs that any repro gets.

import type { Workload } from "../../../engine/model.js";
import { LibraryWorkshop } from "../../../engine/run/library-workshop.js";
import { type Draft, repair } from "../../../engine/workloads/repair/repair.js";
import { tidy } from "../../../engine/workloads/repair/tidy.js";
import { baseWorkload } from "../../../engine/workloads/settings.js";
import type { Runtime } from "../../../platform/runtimes/catalogue.js";
import { quote } from "../../../platform/support/text.js";
import { readDocument } from "../../../report/document.js";
import { readProject } from "../../../report/project.js";
import type { Observation } from "../../repro/evidence.js";
import type { LibraryImage } from "../api/library.js";
import type { Brief } from "../study.js";

export class PrototypeRunner {
  readonly engine: LibraryWorkshop;
  readonly runtime: Runtime;
  readonly base: Workload;

  /** `usings` are the namespaces of the API, which examples rarely import. */
  constructor(
    library: LibraryImage,
    private readonly usings: string[],
    aspnet: boolean,
    private readonly brief: Brief,
  ) {
    const { toolchain, signal } = brief.context;
    const files = [...(library.beside ?? []), library].map(({ name, image }): [string, Buffer] => [
      `${name}.dll`,
      image,
    ]);
    this.engine = new LibraryWorkshop(toolchain, files, signal);
    this.runtime = brief.framework.runtime;
    this.base = {
      ...baseWorkload(readProject(readDocument({ title: "", body: "" })), undefined, {}),
      language: "latest",
      aspnet,
    };
  }

  async prepare(texts: string[]): Promise<Draft> {
    const { toolchain, allowedPackages } = this.brief.context;
    const snippets = await Promise.all(texts.map((text) => tidy(toolchain.compiler, text)));
    const written = snippets.flatMap(({ outline }) =>
      outline.items.flatMap(({ kind, names }) => (kind === "using" ? names : [])),
    );
    const imports = this.usings.filter((space) => space !== "" && !written.includes(space));
    const { engine, runtime } = this;
    return repair(snippets, this.base, imports, { engine, runtime, allowedPackages, reportText: texts.join("\n") });
  }

  run(program: Workload): Promise<Observation> {
    return this.engine.run(program, this.runtime);
  }
}

export function whyNotBuilt({ errors: [first] }: Draft): string {
  return `${first?.id}: ${quote(first?.message.replace(/ (and no accessible extension|\(are you missing ).*/, "") ?? "", 300)}`;
}

export function howItEnded({ outcome, exception, detail }: Observation): string {
  if (exception) return `throws ${quote(`${exception.type}: ${exception.message}`, 300)}`;
  return `ends with ${quote(outcome)}${detail ? ` (${quote(detail)})` : ""}`;
}
