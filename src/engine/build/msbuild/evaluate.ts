// Has MSBuild evaluate a commit's project files. They are a stranger's, and can call functions, so that is sandboxed.

import { LRUCache } from "lru-cache";
import * as z from "zod";
import { cachedValue } from "../../../platform/cache/cached-value.js";
import type { TreeEntry } from "../../../platform/git/objects.js";
import type { Repository } from "../../../platform/git/repository.js";
import { HOST_ASSEMBLY } from "../../../platform/host/host-build.js";
import { MIB } from "../../../platform/sandbox/spec.js";
import { InputError } from "../../../platform/support/errors.js";
import { contentHash } from "../../../platform/support/hash.js";
import { firstLine, quote } from "../../../platform/support/text.js";
import type { Context } from "../../context.js";
import { BUILD_ENVIRONMENT, BUILD_LIMITS, ROOT, SDK_MOUNT } from "./workspace.js";

const MAX_FILE_BYTES = 1_000_000;
const texts = z.array(z.string()).default([]);
const evaluatedSchema = z.object({
  path: z.string(),
  sdks: texts,
  packages: texts,
  /** Every package that it may restore, whatever the conditions. */
  restores: texts,
  /** Paths or patterns in the repository. */
  references: texts,
  compiles: texts,
  includes: texts,
  properties: z.record(z.string(), z.string()).default({}),
});
export type EvaluatedProject = z.infer<typeof evaluatedSchema>;

// Most commits of a search have the same project files.
const known = new LRUCache<string, EvaluatedProject[]>({
  maxSize: 50_000,
  sizeCalculation: ({ length }) => length + 1,
});

export async function evaluateProjects(
  repository: Repository,
  commit: string,
  context: Context,
): Promise<EvaluatedProject[]> {
  const entries = (await repository.entries(commit)).filter(
    (entry) => steersRestore(entry.path) && entry.kind !== "link" && entry.size <= MAX_FILE_BYTES,
  );
  const key = contentHash(entries);
  const earlier = known.get(key);
  if (earlier || !entries.some(({ path }) => path.endsWith(".csproj"))) return earlier ?? [];
  const projects = await cachedValue(
    context,
    ["projects", await context.toolchain.host(), key],
    z.array(evaluatedSchema),
    () => evaluate(repository, entries, context),
  );
  known.set(key, projects);
  return projects;
}

async function evaluate(
  repository: Repository,
  entries: TreeEntry[],
  { toolchain, signal }: Context,
): Promise<EvaluatedProject[]> {
  const { sdk } = toolchain;
  const { stdout, stderr, exitCode, breach } = await toolchain.pool.run(
    {
      command: [`${SDK_MOUNT}/dotnet`, `/host/${HOST_ASSEMBLY}`, "projects", ROOT],
      mounts: [
        { source: sdk.root, target: SDK_MOUNT },
        { source: await toolchain.host(), target: "/host" },
      ],
      work: new Map([...(await repository.read(entries))].map(([name, file]) => [`repo/${name}`, file])),
      env: { ...BUILD_ENVIRONMENT, MSBUILD_EXE_PATH: `${SDK_MOUNT}/sdk/${sdk.version}/MSBuild.dll` },
      limits: { ...BUILD_LIMITS, timeMs: 300_000, outputBytes: 64 * MIB },
    },
    signal,
  );
  if (exitCode !== 0)
    throw new InputError(
      "bad-project",
      `MSBuild could not read the project files: ${quote(breach ?? firstLine(stderr), 300)}`,
    );
  return stdout.split("\n").flatMap((line) => (line ? [evaluatedSchema.parse(JSON.parse(line))] : []));
}

export function steersRestore(file: string): boolean {
  return /(proj|\.props|\.targets|\.projitems|global\.json|\.lock\.json)$/i.test(file);
}
