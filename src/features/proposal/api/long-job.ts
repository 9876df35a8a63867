import { COMPILER_LIMITS } from "../../../platform/compiler/compiler.js";
import type { Toolchain } from "../../../platform/toolchain.js";

const TIME_MS = 300_000;

/** Gives `work` its own compiler: a whole framework would hold up the shared one, and could pass its time limit. */
export async function withOwnCompiler<T>(
  toolchain: Toolchain,
  work: (own: Pick<Toolchain, "compiler">) => Promise<T>,
): Promise<T> {
  const compiler = toolchain.newCompiler({ ...COMPILER_LIMITS, timeMs: TIME_MS });
  try {
    return await work({ compiler });
  } finally {
    await compiler.close();
  }
}
