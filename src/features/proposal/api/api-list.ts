import * as z from "zod";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type AssemblySet, type LibraryImage, requestFor } from "./library.js";

export const apiEntrySchema = z.object({
  /** The documentation ID, such as `M:System.IO.Path.Exists(System.String)`. */
  id: z.string(),
  kind: z.enum(["type", "constructor", "method", "operator", "property", "event", "field"]),
  name: z.string(),
  /** The ID of the type (`T:`) or namespace (`N:`) around it. */
  container: z.string(),
  signature: z.string(),
  assembly: z.string(),
  static: z.boolean(),
  protected: z.boolean(),
  /** For a member of an extension block, the ID of the extended type. */
  extends: z.string().optional(),
});
export type ApiEntry = z.infer<typeof apiEntrySchema>;

/** Every type and member that another assembly can name, in the order of their IDs. */
export async function apiOf(
  { compiler }: Pick<Toolchain, "compiler">,
  library: LibraryImage | AssemblySet,
): Promise<ApiEntry[]> {
  const entries = await compiler.ask(requestFor("api-list", library), z.array(apiEntrySchema));
  return entries.sort((a, b) => (a.id < b.id ? -1 : Number(a.id > b.id)));
}
