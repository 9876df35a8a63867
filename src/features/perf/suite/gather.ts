// Builds a few classes of dotnet/performance by adding the helpers they need. The whole suite cannot be built here.
import path from "node:path";
import * as z from "zod";
import { errorsOf } from "../../../engine/build/compilation.js";
import { grantFor } from "../../../engine/build/trust.js";
import { PROGRAM_FILE, type Target, type Workload } from "../../../engine/model.js";
import type { Engine } from "../../../engine/run/engine.js";
import { KNOWN_PACKAGES, packageOfNamespace } from "../../../engine/workloads/known-packages.js";
import { baseWorkload } from "../../../engine/workloads/settings.js";
import type { Diagnostic } from "../../../platform/compiler/compiler-protocol.js";
import { applyEdits, remove } from "../../../platform/compiler/edits.js";
import { unique } from "../../../platform/support/text.js";
import { preprocessorSymbols } from "../../../platform/support/versions.js";
import { withoutAttributes } from "../class-repairs.js";
import { withHarness } from "../measure/harness.js";
import { filesOfName, type SuiteFile } from "./files.js";

const MAX_ROUNDS = 30;
const MAX_FILES = 120;
const PROJECT = { packages: [], properties: { nullable: "disable", langversion: "preview" }, usings: [], web: false };

const membersSchema = z.array(
  z.object({
    start: z.number(),
    end: z.number(),
    head: z.number(),
    name: z.string(),
    type: z.boolean(),
    attributes: z.array(z.string()),
  }),
);

export class Gathering {
  workload: Workload = { ...baseWorkload(PROJECT), packages: withHarness([]), driver: "build" };

  /** The members that were removed, because they need a newer release or another library. */
  readonly dropped: string[] = [];
  /** The files by their names without folders, as the compiler's errors give them. */
  readonly files = new Map<string, SuiteFile>();

  constructor(
    private readonly suite: SuiteFile[],
    private readonly side: Target,
    private readonly engine: Engine,
  ) {}

  /** Returns the errors that are left. A class that `wanted` names is never dropped. */
  async gather(roots: SuiteFile[], wanted: string[]): Promise<Diagnostic[]> {
    for (const root of roots) await this.take(root);
    for (let round = 1; ; round++) {
      const { [PROGRAM_FILE]: source = "", ...helpers } = Object.fromEntries(
        [...this.files].map(([name, file]) => [name, file.source]),
      );
      this.workload = { ...this.workload, source, helpers };
      const errors = errorsOf(await this.engine.build(this.workload, this.side));
      if (errors.length === 0 || round === MAX_ROUNDS) return errors;
      const mended =
        (await this.addHelpers(errors)) ||
        (await this.addReferences(errors)) ||
        (await this.dropUnknown(errors)) ||
        (await this.dropMembers(errors, wanted));
      if (!mended) return errors;
    }
  }

  private async take(file: SuiteFile): Promise<void> {
    if (this.files.size >= MAX_FILES || [...this.files.values()].some((other) => other.path === file.path)) return;
    const name = this.files.size === 0 ? PROGRAM_FILE : path.basename(file.path);
    this.files.set(this.files.has(name) ? `${this.files.size}.${name}` : name, file);
    const { words } = await this.engine.toolchain.compiler.outline(file.source);
    this.workload = { ...this.workload, words: unique([...this.workload.words, ...words]) };
  }

  private async addHelpers(errors: Diagnostic[]): Promise<boolean> {
    const before = this.files.size;
    for (const { name, file, owner } of errors) {
      const user = this.files.get(file);
      const wanted = owner?.kind === "using" ? owner.target?.split(".").at(-1) : name?.text;
      for (const found of user && wanted ? filesOfName(this.suite, wanted, user) : []) await this.take(found);
    }
    return this.files.size > before;
  }

  private async addReferences(errors: Diagnostic[]): Promise<boolean> {
    const { workload } = this;
    const namespaces = errors.flatMap(({ owner }) => (owner?.kind === "using" ? (owner.target ?? []) : []));
    const aspnet =
      workload.aspnet ||
      namespaces.some((name) => /^(Microsoft\.(Extensions|AspNetCore)|System\.IO\.Pipelines)/.test(name));
    const named = KNOWN_PACKAGES.filter(
      (known) =>
        known.packages[0]?.id.startsWith("System.") &&
        errors.some(({ name }) => known.names.includes(name?.text ?? "")),
    );
    const wanted = [...namespaces.flatMap((name) => packageOfNamespace(name) ?? []), ...named].flatMap(
      (known) => known.packages,
    );
    const grants = await Promise.all(wanted.map(({ id }) => grantFor(id, this.engine.context)));
    const packages = withHarness(unique([...workload.packages, ...wanted.filter((_, index) => grants[index])]));
    this.workload = { ...workload, aspnet, packages };
    return aspnet !== workload.aspnet || packages.length > workload.packages.length;
  }

  /** Removes usings and attributes that no package supplies. The suite uses an unreleased BenchmarkDotNet. */
  private async dropUnknown(errors: Diagnostic[]): Promise<boolean> {
    let changed = false;
    for (const [key, file] of this.files) {
      const own = errors.filter((error) => error.file === key);
      const unknown = own.flatMap(({ id, name }) => (id === "CS0246" && name?.role === "attribute" ? name.text : []));
      const edits = [
        ...own.flatMap(({ owner }) => (owner?.kind === "using" ? remove(file.source, owner) : [])),
        ...(unknown.length > 0
          ? await withoutAttributes(this.engine.toolchain.compiler, file.source, (name) => unknown.includes(name))
          : []),
      ];
      changed ||= edits.length > 0;
      this.files.set(key, { ...file, source: applyEdits(file.source, edits) });
    }
    return changed;
  }

  private async dropMembers(errors: Diagnostic[], wanted: string[]): Promise<boolean> {
    const before = this.dropped.length;
    const symbols = preprocessorSymbols(this.side.runtime.version);
    for (const [key, file] of this.files) {
      const places = errors.filter((error) => error.file === key).map(({ start }) => start);
      if (places.length === 0) continue;
      const members = await this.engine.toolchain.compiler.ask(
        { op: "members", source: file.source, symbols },
        membersSchema,
      );
      const innermost = (place: number): (typeof members)[number] | undefined =>
        members.findLast(({ start, head, end, attributes }) => {
          // A set-up with an error in its body is kept, since its benchmark would otherwise measure something else. It
          // is removed only for an error in its attributes, as when the benchmark that it names is gone.
          const last = attributes.some((attribute) => /(Setup|Cleanup)$/.test(attribute)) ? head : end;
          return start <= place && place < last;
        });
      const broken = unique(places.flatMap((place) => innermost(place) ?? [])).filter(
        ({ type, name }) => !type || !wanted.includes(name),
      );
      this.dropped.push(...broken.map(({ name }) => name));
      this.files.set(key, {
        ...file,
        source: applyEdits(
          file.source,
          broken.map((member) => remove(file.source, member)),
        ),
      });
    }
    return this.dropped.length > before;
  }
}
