// The public API that a pull request changes, its breaks, and its new members that lack docs.
import * as z from "zod";
import type { Context } from "../../../engine/context.js";
import { InputError } from "../../../platform/support/errors.js";
import { unique } from "../../../platform/support/text.js";
import type { Report } from "../../../report/report.js";
import { baseOf, validateBranch } from "../branch/validate.js";
import { sourceBreaks } from "../checks/breaks.js";
import { bySeverity, findingSchema } from "../finding.js";
import { bindLibraries } from "../from-branch.js";
import { referenceChanges } from "./reference-files.js";

export const apiChangesOptionsSchema = z.object({
  ref: z.string().optional().describe("The branch or commit to look at"),
  base: z.string().optional().describe("What it is compared with, if not the default branch"),
  build: z.boolean().default(true).describe("Read the changes to ref/*.cs, and build nothing"),
});
export type ApiChangesOptions = z.infer<typeof apiChangesOptionsSchema>;

const texts = z.array(z.string());
export const apiChangesSchema = z.object({
  head: z.string(),
  /** Whether `added` and `removed` are from built assemblies, and not from `ref/*.cs`. */
  built: z.boolean(),
  added: texts,
  removed: texts,
  undocumented: texts,
  referenceFiles: texts,
  findings: z.array(findingSchema),
});
export type ApiChanges = z.infer<typeof apiChangesSchema>;

export async function apiChanges(_: Report, options: ApiChangesOptions, context: Context): Promise<ApiChanges> {
  const { project, toolchain, settings } = context;
  const named = options.ref ?? project?.pull?.head ?? project?.current;
  if (!project || named === undefined)
    throw new InputError("usage", "This needs a pull request or a branch.", "Name one with `--ref`.");
  const repository = await project.open();
  const head = await repository.resolve(named);
  const target = options.base ?? (options.ref === undefined ? project.pull?.base : undefined);
  const base = await baseOf({ repository, head: named, base: target });
  const { files: referenceFiles, ...read } = await referenceChanges(toolchain.compiler, repository, base, head);
  const unbuilt = { head, built: false, ...read, referenceFiles, findings: [] };
  if (!options.build) return unbuilt;

  const { libraries, findings } = await validateBranch(
    { repository, head, base, tests: false, bindTests: true, ...settings.runtimeBuild },
    context,
  );
  if (libraries.length === 0 && findings.length > 0) return { ...unbuilt, findings };
  const { calls } = await bindLibraries(toolchain.compiler, libraries, []);
  const lines = (side: "added" | "removed"): string[] =>
    libraries
      .flatMap((library) => library[side])
      .map(({ kind, container, signature }) =>
        kind === "type" ? signature : `${signature} // ${container.slice(2).replace(/`\d+/g, "")}`,
      );
  return {
    ...unbuilt,
    built: true,
    added: lines("added"),
    removed: lines("removed"),
    undocumented: unique(libraries.flatMap((library) => library.undocumented)),
    findings: bySeverity([...findings.filter(({ kind }) => kind !== "docs"), ...sourceBreaks(calls)]),
  };
}
