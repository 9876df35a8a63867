// All that is checked of one changed library, once both sides are built.
import type { Context } from "../../../engine/context.js";
import { quote } from "../../../platform/support/text.js";
import type { ApiEntry } from "../api/api-list.js";
import { referenceSource } from "../api/reference-source.js";
import { type Finding, warning } from "../finding.js";
import { some } from "../wording.js";
import { type BranchBuilds, outputsOf } from "./builds.js";
import type { ChangedProject } from "./changes.js";
import { binaryBreaks, droppedTargets, supersetFindings, unevenTargets } from "./compatibility.js";
import { updateRef } from "./ref-files.js";
import { beyond, describe, outermost, readTargets, sameTarget } from "./target-api.js";
import { readTestSources, unnamedInTests } from "./test-sources.js";
import type { BranchRequest, ChangedLibrary } from "./types.js";

export interface Examined {
  library: ChangedLibrary;
  findings: Finding[];
  surface: string;
  refFiles: Record<string, string>;
}

/** Undefined if the base or the head did not build. */
export async function examine(
  request: BranchRequest,
  subject: ChangedProject,
  builds: BranchBuilds,
  context: Context,
): Promise<Examined | undefined> {
  const { toolchain } = context;
  const [earlier, outputs] = [outputsOf(builds.base, subject.earlier), outputsOf(builds.head, subject.project.path)];
  if (!outputs[0]?.assembly || (subject.earlier && !earlier[0]?.assembly)) return undefined;
  const sides = { before: await readTargets(toolchain, earlier), after: await readTargets(toolchain, outputs) };
  const [newest] = sides.after;
  if (!newest) return undefined;
  const before = sameTarget(sides.before, newest) ?? sides.before[0];
  const { name } = newest.library;
  const added = beyond(newest, before);
  const described = await describe(toolchain, newest);
  const nameOf = ({ id }: ApiEntry): string => described.get(id)?.name ?? id;
  const written = added.filter(({ id }) => !described.get(id)?.implicit);
  const undocumented = written
    .filter(({ id }) => !described.get(id)?.documented)
    .map(nameOf)
    .sort();
  const testSources =
    request.tests || request.bindTests ? await readTestSources(request, builds.head, subject.tests, name) : [];
  const untested = request.tests && testSources.length > 0 ? await unnamedInTests(toolchain, written, testSources) : [];
  const ref =
    subject.ref &&
    (await updateRef(toolchain, {
      ...request,
      folder: subject.ref.folder,
      build: builds.head,
      before,
      newest,
      targets: sides.after,
    }));
  const leaked = outermost(written.filter(({ id }) => ref?.declared?.has(id) === false));

  const findings = [
    ...(await binaryBreaks(sides, context)),
    ...(await supersetFindings(sides, context)),
    ...droppedTargets(
      name,
      earlier.map(({ framework }) => framework),
      outputs.map(({ framework }) => framework),
    ),
    ...unevenTargets(sides, added, nameOf),
    ...naming(
      "leak",
      leaked.map(nameOf),
      (names) => `The branch makes ${names} public, which its \`ref/\` does not declare.`,
    ),
    ...naming("docs", undocumented, (names) => `There are no XML docs for ${names}.`),
    ...naming("tests", untested.map(nameOf), (names) => `No test mentions ${names}.`),
    ...(request.tests && subject.tests.length === 0 ? [warning("tests", `${quote(name)} has no test project.`)] : []),
  ];
  const shown = { style: "proposal", only: added.map(({ id }) => id), existing: before?.entries.keys() } as const;
  return {
    library: {
      name,
      project: subject.project.path,
      framework: newest.output.framework,
      before: before?.library,
      after: newest.library,
      added,
      removed: beyond(before, newest),
      undocumented,
      docsXml: newest.output.docsXml ?? "",
      testSources,
    },
    findings,
    surface: added.length > 0 ? await referenceSource(toolchain, newest.library, shown) : "",
    refFiles: ref?.files ?? {},
  };
}

function naming(kind: string, names: string[], sentence: (names: string) => string): Finding[] {
  return names.length > 0 ? [warning(kind, sentence(some(names)))] : [];
}
