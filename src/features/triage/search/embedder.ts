// Sentence embeddings from all-MiniLM-L6-v2, which ships inside a NuGet package. It reads strangers' text, so it is sandboxed.

import { compileHelper } from "../../../engine/build/helpers.js";
import { APP_FOLDER } from "../../../engine/build/packages.js";
import { launch } from "../../../engine/run/launcher.js";
import { SetupError } from "../../../platform/support/errors.js";
import { silent } from "../../../platform/support/progress.js";
import type { Toolchain } from "../../../platform/toolchain.js";

export const EMBEDDING_MODEL = { id: "SentenceTransformers.MiniLM", version: "24.9.52193" };
/** As many as fit in the sandbox's output limit, with room to spare. */
export const MAX_TEXTS = 500;
const DIMENSIONS = 384;

export async function embed(toolchain: Toolchain, texts: string[], signal?: AbortSignal): Promise<Int8Array[]> {
  const runtime = await toolchain.catalogue.resolveOne("10", silent);
  const helper = await compileHelper(toolchain, runtime, {
    name: "Embedder",
    files: ["Embedder.cs"],
    packages: [EMBEDDING_MODEL],
  });

  // The tokenizer fails on a text with no word in it.
  const lines = texts.map((text) => text.replace(/[\s\p{C}]+/gu, " ").trim() || "empty");
  const files = { [`${APP_FOLDER}/texts`]: `${lines.join("\n")}\n` };
  const limits = { timeMs: 60_000 + 1000 * texts.length, memoryBytes: 2 ** 31 };
  const run = await launch(toolchain, { runtime, name: "Embedder", ...helper, files, limits }, signal);
  const vectors = run.output.split("\n", texts.length).map((line) => new Int8Array(Buffer.from(line, "base64")));
  if (vectors.length === texts.length && vectors.every((vector) => vector.length === DIMENSIONS)) return vectors;
  throw new SetupError("embedder", `The embedder failed: ${run.exception?.message ?? run.detail ?? run.outcome}`);
}
