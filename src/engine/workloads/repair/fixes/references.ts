// Adds the framework or the package that a using or a name comes from.

import { remove } from "../../../../platform/compiler/edits.js";
import { packageIdSchema } from "../../../../platform/nuget/feed.js";
import { isAspNetReference } from "../../../../platform/runtimes/reference-packs.js";
import { listed, quote, unique } from "../../../../platform/support/text.js";
import { supplies } from "../../../build/built-library.js";
import { errorsOf } from "../../../build/compilation.js";
import { unlessUnavailable } from "../../../build/packages.js";
import { isUsable } from "../../../build/trust.js";
import { uses } from "../../../model.js";
import { KNOWN_PACKAGES, type KnownPackage, MSTEST, NUNIT, packageOfNamespace, XUNIT } from "../../known-packages.js";
import { edited, type Fix, type Problem, unknownNames, withId } from "./fix.js";

const MAX_GUESSES = 6;
const MAX_FROM_PROSE = 3;

function unknownUsings({ errors }: Problem): string[] {
  return unique(withId(errors, "CS0234", "CS0246").flatMap(({ owner }) => owner?.target ?? []));
}

export async function addAspNet(problem: Problem): Promise<Fix | undefined> {
  const { engine, target, workload, errors } = problem;
  if (workload.aspnet || withId(errors, "CS0234", "CS0012", "CS1069").length === 0) return undefined;
  const web = { ...workload, aspnet: true };
  const { request } = await engine.compilation(web, target);
  const found = await engine.toolchain.compiler.find(request.references, unknownUsings(problem));
  const helps = found.some(({ assembly }) => isAspNetReference(assembly));
  if (!helps && errorsOf(await engine.build(web, target)).length >= errors.length) return undefined;
  return { workload: web, repairs: [] };
}

export function addPackagesOfUsings(problem: Problem): Promise<Fix | undefined> {
  // A namespace can be in the framework while its types are not, which the compiler reports with the assembly.
  const forwarded = withId(problem.errors, "CS1069").flatMap(
    ({ message }) => /assembly '([\w.]+),/.exec(message)?.[1] ?? [],
  );
  const known = unknownUsings(problem).flatMap((namespace) => packageOfNamespace(namespace) ?? []);
  return addPackages(problem, [
    ...known,
    ...forwarded.map((id) => ({ packages: [{ id }], namespaces: [], names: [] })),
  ]);
}

export function addPackagesOfNames(problem: Problem): Promise<Fix | undefined> {
  const names = unknownNames(problem.errors);
  const isTestFramework = (entry: KnownPackage): boolean => [XUNIT, NUNIT, MSTEST].includes(entry);
  const found = KNOWN_PACKAGES.filter((entry) =>
    names.some(({ text, role }) => entry.names.includes(text) && (role === "attribute" || !isTestFramework(entry))),
  );
  // The parent namespace of these packages is in the framework, so their using compiles without them.
  const imported = problem.outline.items.flatMap((item) =>
    item.kind === "using" ? (packageOfNamespace(item.names[0] ?? "") ?? []) : [],
  );
  if (names.length > 0) found.push(...imported);
  const hasFramework = problem.workload.packages.some(({ id }) => /^(xunit|nunit|mstest)/i.test(id));
  if (!hasFramework && !found.some(isTestFramework) && names.some(({ text }) => text === "Assert")) {
    if (uses(problem.workload, "IsInstanceOfType", "ThrowsException", "ThrowsExactly")) found.push(MSTEST);
    else
      found.push(
        uses(problem.workload, "That", "AreEqual", "AreNotEqual", "IsTrue", "IsFalse", "IsNull", "IsNotNull")
          ? NUNIT
          : XUNIT,
      );
  }
  return addPackages(problem, found);
}

/**
 * Most packages are named after their namespace, and a provider after the package that it extends, as `UseSqlite` is in
 * `Microsoft.EntityFrameworkCore.Sqlite`. The feed is the index, and a package stays only if it mends an error.
 */
export async function addPackagesByConvention(problem: Problem): Promise<Fix | undefined> {
  const { workload, engine, target, errors } = problem;
  const namespaces = unknownUsings(problem)
    .flatMap((name) => [name, name.replace(/\.\w+$/, "")])
    .filter((id) => id.includes("."));
  const providers = unknownNames(errors).flatMap(
    ({ text }) => /^(?:Use|Add)(\w+?)(?:Database)?$/.exec(text)?.[1] ?? [],
  );
  const extensions = workload.packages.flatMap(({ id }) => providers.map((name) => `${id}.${name}`));
  for (const id of unique([...namespaces, ...extensions])
    .filter((one) => packageIdSchema.safeParse(one).success)
    .slice(0, MAX_GUESSES)) {
    const fix = await addPackages(problem, [{ packages: [{ id }], namespaces: [], names: [] }]);
    const built = fix && (await unlessUnavailable(engine.build(fix.workload, target)));
    const left = built && errorsOf(built);
    if (left && errors.some(({ start }) => !left.some((other) => other.start === start))) return fix;
  }
  return undefined;
}

/** "Add the X.Y package", or "Install X.Y". */
export function addPackagesOfProse(problem: Problem): Promise<Fix | undefined> {
  const ID = "([A-Z]\\w+(?:\\.\\w+){1,8})";
  const named = new RegExp(
    `${ID}\\W{1,3}(?:nuget|package)|(?:nuget|packages?|^(?:install|include|reference))\\W{1,3}${ID}`,
    "gim",
  );
  const ids =
    unknownNames(problem.errors).length > 0
      ? [...problem.reportText.matchAll(named)].map((match) => match[1] ?? match[2] ?? "")
      : [];
  const packages = unique(ids)
    .filter((id) => id.length <= 100)
    .slice(0, MAX_FROM_PROSE)
    .map((id) => ({ id }));
  return addPackages(problem, [{ packages, namespaces: [], names: [] }]);
}

async function addPackages({ workload, engine, target }: Problem, known: KnownPackage[]): Promise<Fix | undefined> {
  const packages = [...workload.packages];
  for (const choice of known.flatMap((entry) => entry.packages)) {
    if (packages.some(({ id }) => id.toLowerCase() === choice.id.toLowerCase()) || supplies(target, choice.id))
      continue;
    if (await isUsable(choice.id, engine.context)) packages.push(choice);
  }
  const added = packages.slice(workload.packages.length).map(({ id }) => quote(id));
  return added.length > 0
    ? { workload: { ...workload, packages }, repairs: [`Referenced ${listed(added)}`] }
    : undefined;
}

/** Last of all: if the code did need the namespace, its names stay unknown. */
export function dropUnknownUsings(problem: Problem): Fix | undefined {
  const { workload, errors } = problem;
  const edits = withId(errors, "CS0234", "CS0246").flatMap(({ owner }) =>
    owner?.kind === "using" ? [remove(workload.source, owner)] : [],
  );
  return edited(
    workload,
    edits,
    `Dropped the using for ${listed(unknownUsings(problem).map((name) => quote(name)))}, which is not available`,
  );
}
