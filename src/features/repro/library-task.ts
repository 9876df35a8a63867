// What a repository's library is and whether it builds. `init`, a sweep and the build after a push all ask this.
import { z } from "zod";
import type { DefaultBranch } from "../../engine/build/default-branch.js";
import { defaultBranchOf } from "../../engine/build/default-branch.js";
import type { ProjectFile } from "../../engine/build/msbuild/projects.js";
import type { OwnPackage } from "../../engine/build/own-packages.js";
import { ownPackages, publicationOf } from "../../engine/build/own-packages.js";
import { released } from "../../engine/build/packages.js";
import type { Context } from "../../engine/context.js";
import { withEngine } from "../../engine/run/engine.js";
import { libraryRuntime } from "../../engine/targets/commits.js";
import { publicNamesOf } from "../../engine/targets/declared-names.js";
import { onHead } from "../../engine/targets/package-versions.js";
import { ownSubject, releasesOf } from "../../engine/targets/subject.js";
import { readDocument } from "../../report/document.js";
import { NO_REPORT } from "../../report/report.js";
import type { Task } from "../tool.js";
import { buildFacts } from "./branch.js";

const optionsSchema = z.strictObject({
  /** Builds the default branch, and keeps that build. */
  build: z.boolean().default(false),
  /** Asks the feed again, though its last answer is recent. */
  fresh: z.boolean().default(false),
});

export const libraryStateSchema = z.object({
  /** Null with no repository, and for dotnet/runtime. */
  branch: z.object({ ref: z.string(), commit: z.string() }).nullable(),
  /** The main package first. */
  packages: z.array(
    z.object({
      id: z.string(),
      project: z.string().nullable(),
      namespaces: z.array(z.string()),
      publication: z.enum(["published", "unpublished", "foreign", "not-allowed"]),
      /** Its releases on the feed, and those that are only tags. */
      versions: z.array(z.string()),
      tags: z.array(z.string()),
    }),
  ),
  /** How many more packages there are. */
  more: z.number(),
  twins: z.array(z.string()),
  tests: z.array(z.string()),
  /** Of the main package. Null where it was not asked for. */
  build: z.object({ built: z.boolean(), problems: z.array(z.string()) }).nullable(),
});
export type LibraryState = z.infer<typeof libraryStateSchema>;

const MAX_PACKAGES = 20;

export const libraryTask: Task<z.infer<typeof optionsSchema>, LibraryState> = {
  name: "library",
  input: optionsSchema,
  output: libraryStateSchema,
  async run(_, { build, fresh }, context) {
    const branch = await defaultBranchOf(context);
    if (!branch) return { branch: null, packages: [], more: 0, twins: [], tests: [], build: null };
    const all = ownPackages(branch);
    const names = await publicNamesOf(all, branch, context);
    const packages = all.slice(0, MAX_PACKAGES).map(async (one, index) => {
      const { releases, tags } = await releasesOf([one], branch, context, fresh);
      const versions = released(releases.listed.map(({ version }) => version));
      const isTagged = (version: string): boolean => tags.some((tag) => tag.version === version);
      return {
        id: one.id,
        project: one.project?.path ?? null,
        namespaces: names[index]?.namespaces.toSorted() ?? [],
        publication: await publicationOf(one, branch, context),
        versions: versions.filter((version) => !isTagged(version)),
        tags: versions.filter(isTagged),
      };
    });
    const ofKind = (wanted: ProjectFile["kind"]): string[] =>
      branch.projects.filter(({ kind }) => kind === wanted).map(({ path }) => path);
    return {
      branch: { ref: branch.ref, commit: branch.commit },
      packages: await Promise.all(packages),
      more: Math.max(0, all.length - MAX_PACKAGES),
      twins: ofKind("twin"),
      tests: ofKind("test"),
      build: build && all[0]?.project ? await buildBranch(all[0], branch, context) : null,
    };
  },
};

function buildBranch(main: OwnPackage, branch: DefaultBranch, context: Context): Promise<LibraryState["build"]> {
  return withEngine(context, async (engine) => {
    const subject = await ownSubject(
      [main],
      [],
      branch,
      { report: NO_REPORT, document: readDocument(NO_REPORT) },
      engine,
    );
    const target = await onHead(subject, await libraryRuntime(undefined, context));
    return { built: !("failure" in target), problems: (await buildFacts(subject)).buildProblems ?? [] };
  });
}
