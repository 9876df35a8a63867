// Which of a repository's packages a report's code uses, by the names that they declare.
import type { Outline } from "../../platform/compiler/compiler-protocol.js";
import { allItems } from "../../platform/compiler/edits.js";
import { readProject } from "../../report/project.js";
import type { DefaultBranch } from "../build/default-branch.js";
import { withReferences } from "../build/library-recipe.js";
import type { OwnPackage } from "../build/own-packages.js";
import { ownPackages } from "../build/own-packages.js";
import { inFamily, sameId } from "../build/packages.js";
import type { Context } from "../context.js";
import { publicNamesOf } from "../targets/declared-names.js";
import type { SubjectRequest } from "../targets/subject.js";

const MAX_PACKAGES = 5;

/** The library first. Empty where the code has none of their names and the report names none of them. */
export async function packagesUsedBy(
  outlines: Outline[],
  { report, document }: SubjectRequest,
  branch: DefaultBranch,
  context: Context,
): Promise<OwnPackage[]> {
  const all = ownPackages(branch);
  const stated = readProject(document, report.code).packages;
  const declared = await publicNamesOf(all, branch, context);
  const items = outlines.flatMap((outline) => allItems(outline.items));
  const defined = new Set(items.flatMap(({ kind, names }) => (kind === "type" || kind === "interface" ? names : [])));
  const words = new Set(outlines.flatMap((outline) => outline.words).filter((word) => !defined.has(word)));
  const calls = new Set(outlines.flatMap((outline) => outline.calls.map(({ name }) => name)));
  const usings = items.flatMap(({ kind, names }) => (kind === "using" ? names : []));
  const candidates = all.map((one, index) => {
    const { types = [], extensions = [], namespaces = [] } = declared[index] ?? {};
    const names = [
      ...types.filter((name) => words.has(name) || words.has(name.replace(/Attribute$/, ""))),
      ...extensions.filter((name) => calls.has(name)),
      // A package may put its extension methods into the framework's namespaces.
      ...namespaces.filter((name) => usings.includes(name) && inFamily(name, one.id)),
    ];
    return { one, names };
  });
  const chosen = all.filter(({ id }) => stated.some((other) => sameId(other.id, id)));
  // The main package goes first, since another may have a type of the same name.
  const covered = new Set(
    [...candidates.slice(0, 1), ...candidates.filter(({ one }) => chosen.includes(one))].flatMap(({ names }) => names),
  );
  if (all[0] && candidates[0]?.names.length) chosen.push(all[0]);
  while (chosen.length < MAX_PACKAGES) {
    const gain = ({ names }: { names: string[] }): number => names.filter((name) => !covered.has(name)).length;
    const [best] = candidates.filter((candidate) => gain(candidate) > 0).sort((a, b) => gain(b) - gain(a));
    if (!best) break;
    chosen.push(best.one);
    for (const name of best.names) covered.add(name);
  }
  const installed = new Set(chosen.map((one) => bundleOf(one, all, branch)));
  const [library, ...others] = all.filter((one) => installed.has(one));
  const comesAlong = (one: OwnPackage): boolean => [...installed].some((other) => refersTo(other, one, branch));
  return library ? [library, ...others.filter((one) => !comesAlong(one))] : [];
}

/** People install `Acme`, which brings `Acme.Core`, and they speak of its versions. */
function bundleOf(part: OwnPackage, all: OwnPackage[], branch: DefaultBranch): OwnPackage {
  return all.find((other) => part.id.startsWith(`${other.id}.`) && refersTo(other, part, branch)) ?? part;
}

function refersTo({ project: from }: OwnPackage, { project: to }: OwnPackage, { projects }: DefaultBranch): boolean {
  return from !== undefined && to !== undefined && from !== to && withReferences([from], projects).includes(to);
}
