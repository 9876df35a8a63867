import * as z from "zod";
import type { Build } from "../../../platform/compiler/compiler.js";
import { buildSchema } from "../../../platform/compiler/compiler-protocol.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type AssemblySet, type LibraryImage, requestFor } from "./library.js";

const rebuiltSchema = buildSchema.pick({ assembly: true, diagnostics: true }).extend({ lost: z.array(z.string()) });

export interface Rebuilt extends Build {
  /** The original's declarations that did not come back the same, as Roslyn displays them. */
  lost: string[];
}

/** Compiles reference source under the name, version and public key of one assembly, and against its references. */
export async function rebuild(
  { compiler }: Pick<Toolchain, "compiler">,
  original: LibraryImage | AssemblySet,
  source: string,
): Promise<Rebuilt> {
  const request = { ...requestFor("api-rebuild", original), source };
  const { assembly, ...rest } = await compiler.ask(request, rebuiltSchema);
  return { assembly: assembly === null ? undefined : Buffer.from(assembly, "base64"), ...rest };
}
