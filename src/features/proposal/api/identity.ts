import * as z from "zod";
import type { Toolchain } from "../../../platform/toolchain.js";

const nameSchema = z.object({ name: z.string(), version: z.string() });
const identitySchema = nameSchema.extend({ references: z.array(nameSchema) });
const problemSchema = z.object({ problem: z.enum(["foreign", "native", "module", "damaged"]) });

export type Identity = z.infer<typeof identitySchema>;
export type IdentityProblem = z.infer<typeof problemSchema>["problem"];

/** Each follows a file's name in a sentence. */
export const PROBLEMS: Record<IdentityProblem, string> = {
  foreign: "is not a .NET assembly",
  native: "is a native binary, not a .NET assembly",
  module: "is a module, not an assembly",
  damaged: "is damaged or cut short",
};

/** An assembly's name and what it refers to, or why the bytes are no assembly. */
export function identify(
  { compiler }: Pick<Toolchain, "compiler">,
  image: Buffer,
): Promise<Identity | { problem: IdentityProblem }> {
  return compiler.ask({ op: "api-identity", image: image.toString("base64") }, identitySchema.or(problemSchema));
}
