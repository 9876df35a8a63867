// Names of the library under study. Its reporters take its usings for granted.
import { posix } from "node:path";
import type { NameMatch } from "../../../../platform/compiler/compiler-protocol.js";
import { insert } from "../../../../platform/compiler/edits.js";
import { listed, quote, unique } from "../../../../platform/support/text.js";
import { supplies } from "../../../build/built-library.js";
import { errorsOf } from "../../../build/compilation.js";
import { sameId, unlessUnavailable } from "../../../build/packages.js";
import { edited, type Fix, type Problem, unknownNames, withId } from "./fix.js";
import { withUsings } from "./usings.js";

/** Where the library and the framework both have a name, the library's is meant. */
export async function preferLibraryNames(problem: Problem): Promise<Fix | undefined> {
  const { workload, errors } = problem;
  const ambiguous = withId(errors, "CS0104").flatMap(({ name, start }) => (name ? [{ ...name, start }] : []));
  const found = await findInLibrary(
    problem,
    ambiguous.flatMap(({ text }) => [text, `${text}Attribute`]),
  );
  const homes = ambiguous.flatMap(({ text, arity, start }) => {
    const types = found.filter(
      (one) => one.kind === "type" && one.arity === arity && [text, `${text}Attribute`].includes(one.name),
    );
    const home = types.find(({ container }) => importsOf(problem).includes(container))?.container;
    return home ? [{ start, text, home }] : [];
  });
  const names = listed(unique(homes.map(({ text }) => quote(text))));
  return edited(
    workload,
    homes.map(({ start, home }) => insert(start, `${home}.`)),
    `Took the library's ${names}, since the name is ambiguous`,
  );
}

/** A call that finds an instance method which does not fit gives no unknown name, though an extension method is meant. */
export async function importLibraryExtensions(problem: Problem): Promise<Fix | undefined> {
  const { engine, target, workload, outline, errors } = problem;
  const found = await findInLibrary(problem, unique(outline.calls.map(({ name }) => name)));
  const homes = unique(found.filter(({ kind }) => kind === "extension").map(({ container }) => container));
  for (const home of homes.filter((name) => name !== "" && !importsOf(problem).includes(name))) {
    const imported = { ...workload, source: withUsings(workload.source, outline, [home]) };
    if (errorsOf(await engine.build(imported, target)).length < errors.length)
      return { workload: imported, repairs: [], usings: [home] };
  }
  return undefined;
}

function importsOf({ outline }: Problem): string[] {
  return outline.items.flatMap(({ kind, names }) => (kind === "using" ? names : []));
}

async function findInLibrary({ engine, workload, target }: Problem, names: string[]): Promise<NameMatch[]> {
  if (!target.library || names.length === 0) return [];
  return engine.toolchain.compiler.find((await engine.compilation(workload, target)).graph.own, names);
}

/** A library's users take its usual companions for granted too, as with a logger's sinks. */
export async function addCompanion({ engine, workload, target, errors, library }: Problem): Promise<Fix | undefined> {
  const names = unknownNames(errors).flatMap(({ text }) => [text, `${text}Attribute`]);
  const namespaces = errors.flatMap(({ owner }) => (owner?.kind === "using" && owner.target) || []);
  if (!library || names.length + namespaces.length === 0) return undefined;
  const present = (await engine.compilation(workload, target)).graph.references.map((file) => posix.basename(file));
  for (const id of await library.related(workload.words)) {
    if (supplies(target, id) || workload.packages.some((other) => sameId(other.id, id))) continue;
    const joined = { ...workload, packages: [...workload.packages, { id, companion: true }] };
    const compilation = await unlessUnavailable(engine.compilation(joined, target));
    const added = compilation?.graph.own.filter((file) => !present.includes(posix.basename(file))) ?? [];
    if ((await engine.toolchain.compiler.find(added, [...names, ...namespaces])).length > 0)
      return { workload: joined, repairs: [`Referenced ${quote(id)}`] };
  }
  return undefined;
}
