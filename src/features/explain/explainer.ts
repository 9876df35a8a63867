import { readdirSync } from "node:fs";
// The program that reads two versions' assemblies in the sandbox. It is ICSharpCode.Decompiler behind a little C# of ours.
import path from "node:path";
import * as z from "zod";
import { ASSEMBLY_NAME } from "../../engine/build/compilation.js";
import { compileHelper } from "../../engine/build/helpers.js";
import { APP_FOLDER } from "../../engine/build/packages.js";
import type { Target } from "../../engine/model.js";
import { launch } from "../../engine/run/launcher.js";
import type { Series } from "../../engine/search/series.js";
import { CONTENTS } from "../../platform/cache/contents.js";
import type { Mount } from "../../platform/sandbox/spec.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { executedMethods } from "./executed.js";

const EXPLAINER = {
  name: "Explainer",
  files: ["Program", "Side", "Module", "Names", "Method", "Graph"].map((name) => `explainer/${name}.cs`),
  packages: [{ id: "ICSharpCode.Decompiler", version: "11.2.0.10050" }],
};
const RELEASE = "10";
const LIMITS = { timeMs: 120_000, outputBytes: 64 * MIB };
const pair = <T extends z.ZodType>(schema: T): z.ZodTuple<[T, T], null> => z.tuple([schema, schema]);

/** Each pair is for the older side and then the newer. */
const methodSchema = z.object({
  /** As `Assembly|Namespace.Type::Name(parameters)`. */
  key: z.string(),
  /** The place of its first call, or -1 where it did not run. */
  order: pair(z.number()),
  exists: pair(z.boolean()),
  changed: z.boolean(),
  /** The instructions with an operand that only one side has. */
  terms: z.array(z.string()),
  /** Indexes of methods. */
  calls: pair(z.array(z.number())),
});
export type ExecutedMethod = z.infer<typeof methodSchema>;
const graphSchema = z.object({ methods: z.array(methodSchema), origins: z.record(z.string(), pair(z.string())) });

export interface Explainer {
  graph(): Promise<z.infer<typeof graphSchema> | undefined>;
  /** Empty where a side lacks the method, and null where it could not be decompiled. */
  decompile(keys: string[]): Promise<[string | null, string | null][] | undefined>;
}

export async function openExplainer(series: Series, targets: [Target, Target]): Promise<Explainer> {
  const { toolchain, context } = series.engine;
  const runtime = await toolchain.catalogue.resolveOne(RELEASE, context.progress);
  const [helper, ...sides] = await Promise.all([
    compileHelper(toolchain, runtime, EXPLAINER),
    sideFiles(series, targets[0], "/old"),
    sideFiles(series, targets[1], "/new"),
  ]);
  const files = Object.assign({}, ...sides.map((side) => side.files));
  async function ask<T>(args: string[], schema: z.ZodType<T>): Promise<T | undefined> {
    const program = {
      ...helper,
      runtime,
      name: EXPLAINER.name,
      args,
      files,
      mounts: sides.flatMap(({ mounts }) => mounts),
      limits: LIMITS,
    };
    const { outcome, output } = await launch(
      toolchain,
      { ...program, env: { DOTNET_EnableDiagnostics: "0", DOTNET_TieredPGO: "0" } },
      context.signal,
    );
    return outcome === "ok" ? schema.parse(JSON.parse(output)) : undefined;
  }
  return {
    graph: () => ask(["methods"], graphSchema),
    decompile: (keys) => ask(["decompile", ...keys], z.array(pair(z.string().nullable()))),
  };
}

async function sideFiles(
  series: Series,
  target: Target,
  root: string,
): Promise<{ mounts: Mount[]; files: Record<string, Buffer | string> }> {
  const { runtime } = target;
  const [list, { assembly, graph }] = await Promise.all([
    executedMethods(series, target),
    series.engine.build(series.workload, target),
  ]);
  const frameworks = readdirSync(runtime.sharedFolder)
    .filter((name) => name !== CONTENTS)
    .flatMap((name) =>
      readdirSync(path.join(runtime.sharedFolder, name)).map((version) =>
        path.join(runtime.sharedFolder, name, version),
      ),
    );
  const libraries = graph.libraries.filter((one) => path.posix.dirname(one.target) === APP_FOLDER);
  return {
    mounts: [
      ...libraries.map((one) => ({ ...one, target: root + one.target })),
      ...frameworks.map((source, index) => ({ source, target: `${root}/framework-${index}` })),
    ],
    files: { [`${root}/methods.map`]: list, [`${root}${APP_FOLDER}/${ASSEMBLY_NAME}.dll`]: assembly ?? "" },
  };
}
