// What the check of a change's earlier commit left behind, so that the next push costs only what it changes.

import { z } from "zod";
import { cachedBuild, findBuild, type Product, readProduct } from "../../engine/build/commit-cache.js";
import type { BuildWorkspace } from "../../engine/build/msbuild/build.js";
import { parseJson } from "../../engine/build/msbuild/wanted.js";
import { packMade, unpackMade } from "../../engine/build/msbuild/workspace.js";
import type { Context } from "../../engine/context.js";
import { type NamedResult, namedResultSchema } from "../../engine/run/named-tests.js";
import { MIB } from "../../platform/sandbox/spec.js";
import type { Change } from "./without-change.js";

const MAX_COMMITS = 50;
const MAX_BYTES = 256 * MIB;

export interface CheckedPush {
  /** The build of the tests with the change. */
  workspace: BuildWorkspace;
  /** The results without the change, and a hash of all that they depend on. */
  without?: { key: string; results: Map<string, NamedResult> };
}

/** One test project of a change. */
export interface TestedChange extends Change {
  project: { path: string };
  configuration: string;
}

const factsSchema = z.object({
  sources: z.array(z.tuple([z.string(), z.object({ blob: z.string(), modified: z.coerce.date().optional() })])),
  commits: z.array(z.string()),
  restored: z.object({ key: z.string(), projects: z.array(z.string()) }).optional(),
  without: z.object({ key: z.string(), results: z.array(z.tuple([z.string(), namedResultSchema])) }).optional(),
});

/**
 * Only an ancestor of the head counts. A build runs its author's code, so a commit that was pushed over, or that
 * belongs to another change, must have no hand in this result.
 */
export async function findEarlierPush(change: TestedChange, context: Context): Promise<CheckedPush | undefined> {
  const commits = await change.repository.log(change.head, { after: change.base, limit: MAX_COMMITS });
  for (const { id } of commits.slice(1)) {
    const kept = findBuild(context, inputsOf({ ...change, head: id }, context));
    if (kept) return unpack(await readProduct(kept.folder));
  }
  return undefined;
}

export async function keepPush(change: TestedChange, push: CheckedPush, context: Context): Promise<void> {
  const bytes = [...push.workspace.made.values()].reduce((sum, { content }) => sum + content.length, 0);
  if (bytes <= MAX_BYTES) await cachedBuild(context, inputsOf(change, context), async () => pack(push));
}

function inputsOf({ base, head, project, configuration }: TestedChange, context: Context): unknown {
  return ["push", base, head, project.path, configuration, context.toolchain.sdk.version, context.allowedPackages];
}

function pack({ workspace: { made, sources, ...rest }, without }: CheckedPush): Product {
  const facts = { ...rest, sources: [...sources], without: without && { ...without, results: [...without.results] } };
  return packMade(made).set("facts.json", Buffer.from(JSON.stringify(facts)));
}

async function unpack(product: Product): Promise<CheckedPush | undefined> {
  const facts = parseJson(product.get("facts.json") ?? Buffer.alloc(0), factsSchema);
  const made = await unpackMade(product);
  if (!facts || !made) return undefined;
  const { sources, without, ...rest } = facts;
  return {
    workspace: { ...rest, made, sources: new Map(sources) },
    without: without && { ...without, results: new Map(without.results) },
  };
}
