// The packages that a restore asked for.
import * as z from "zod";
import { textOf } from "../../../platform/git/file-text.js";
import { packageIdSchema } from "../../../platform/nuget/feed.js";
import type { FileTree } from "../../../platform/sandbox/spec.js";

export interface Want {
  id: string;
  /** In NuGet's notation. */
  range: string;
  /** The framework whose dependencies are needed too, or empty for none. */
  framework: string;
  /** The restore may well do without it. */
  optional?: boolean;
}

const MAX_WANTED = 5000;
const MAX_BYTES = 8_000_000;
const short = z.string().max(100);

const frameworkSchema = z.object({
  framework: short.optional(),
  dependencies: z.record(z.string(), z.object({ version: short.default("0.0.0") })).default({}),
  downloadDependencies: z.array(z.object({ name: z.string(), version: short })).default([]),
  centralPackageVersions: z.record(z.string(), short).default({}),
});

// NuGet writes one for each project, which also describes the projects that it refers to.
const graphSchema = z.object({
  restore: z.record(z.string(), z.unknown()),
  projects: z.record(
    z.string(),
    z.object({
      restore: z.object({ CentralPackageTransitivePinningEnabled: z.boolean().optional() }),
      frameworks: z.record(short, frameworkSchema),
    }),
  ),
});

export function wantedByRestore(made: FileTree): Want[] {
  const graphs = [...made].filter(([name]) => name.endsWith(".nuget.dgspec.json"));
  return distinct(graphs.flatMap(([, { content }]) => wantedByGraph(parseJson(content, graphSchema))));
}

function wantedByGraph(graph?: z.infer<typeof graphSchema>): Want[] {
  const root = graph?.projects[Object.keys(graph.restore)[0] ?? ""];
  if (!graph || !root) return [];
  const inherited = Object.values(graph.projects)
    .filter((project) => project !== root)
    .flatMap(({ frameworks }) => Object.values(frameworks).flatMap(({ dependencies }) => Object.entries(dependencies)));
  return Object.entries(root.frameworks).flatMap(([alias, { framework = alias, ...asked }]) => {
    const pinned = root.restore.CentralPackageTransitivePinningEnabled ? asked.centralPackageVersions : {};
    return [
      ...Object.entries(asked.dependencies).map(([id, { version }]) => ({ id, range: version, framework })),
      ...asked.downloadDependencies.map(({ name, version }) => ({ id: name, range: version, framework: "" })),
      ...inherited.map(([id, { version }]) => ({ id, range: version, framework, optional: true })),
      ...Object.entries(pinned).map(([id, range]) => ({ id, range, framework, optional: true })),
    ];
  });
}

/** MSBuild SDKs that come as packages. Without them a project cannot even be read, so no restore names them. */
export function wantedSdks(sources: FileTree): Want[] {
  const globalSchema = z.object({ "msbuild-sdks": z.record(z.string(), short) });
  const named = [...sources].flatMap(([name, { content }]) => {
    if (name.endsWith("global.json")) return Object.entries(parseJson(content, globalSchema)?.["msbuild-sdks"] ?? {});
    const found = textOf(content).matchAll(/\bSdk(?: Name)?="([\w.-]{1,100})(?:\/|" Version=")([\w.-]{1,64})"/g);
    return [...found].map(([, id = "", version = ""]) => [id, version] as const);
  });
  return distinct(named.map(([id, version]) => ({ id, range: `[${version}]`, framework: "" })));
}

function distinct(wanted: Want[]): Want[] {
  const valid = wanted.filter(({ id }) => packageIdSchema.safeParse(id).success);
  return [...new Map(valid.map((want) => [JSON.stringify(want), want])).values()].slice(0, MAX_WANTED);
}

/** `global.json` may have comments. */
export function parseJson<T>(content: Buffer, schema: z.ZodType<T>): T | undefined {
  if (content.length > MAX_BYTES) return undefined;
  try {
    return schema.parse(
      JSON.parse(textOf(content).replace(/("(?:[^"\\\n]|\\.)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, "$1")),
    );
  } catch {
    return undefined;
  }
}
