// Variables and modifiers that a snippet gets slightly wrong.

import { allItems, indent, insert, replace, textOf } from "../../../../platform/compiler/edits.js";
import { listed, quote, unique } from "../../../../platform/support/text.js";
import { edited, type Fix, type Problem, withId } from "./fix.js";

/** Renaming, unlike reusing the variable, keeps its type. */
export function renameRedeclared({ workload, errors }: Problem): Fix | undefined {
  const mentions = withId(errors, "CS0128").at(-1)?.mentions;
  if (!mentions?.[0]) return undefined;
  const name = textOf(workload.source, mentions[0]);
  let count = 2;
  while (workload.source.includes(name + count)) count++;
  const edits = mentions.map((span) => replace(span, name + count));
  return edited(workload, edits, `Renamed a second variable called ${quote(name)}`);
}

export function declareAssigned({ workload, errors }: Problem): Fix | undefined {
  const unknown = withId(errors, "CS0103").sort((a, b) => a.start - b.start);
  const first = unknown.filter(
    (error, index) => unknown.findIndex(({ name }) => name?.text === error.name?.text) === index,
  );
  // A name in capitals that is never read is more likely a property whose setter matters.
  const isRead = (text: string): boolean => unknown.some(({ name }) => name?.text === text && name.role !== "assigned");
  const assigned = first.filter(
    ({ name }) => name?.role === "assigned" && (/^[a-z_]/.test(name.text) || isRead(name.text)),
  );
  const names = listed(assigned.map(({ name }) => quote(name?.text ?? "")));
  return edited(
    workload,
    assigned.map(({ start }) => insert(start, "var ")),
    `Declared ${names} where it is first assigned`,
  );
}

export function allowUnsafe({ workload, errors, outline }: Problem): Fix | undefined {
  const offsets = withId(errors, "CS0214").map(({ start }) => start);
  const holdsOne = ({ start, end }: { start: number; end: number }): boolean =>
    offsets.some((at) => at >= start && at < end);
  const types = allItems(outline.items).filter(
    (item) => (item.kind === "type" || item.kind === "interface") && holdsOne(item),
  );
  const edits = types
    .filter(({ modifiers }) => !modifiers.includes("unsafe"))
    .map(({ head }) => insert(head, "unsafe "));
  const statements = outline.items.filter(({ kind }) => ["statement", "variable", "method"].includes(kind));
  const span = { start: statements[0]?.start ?? 0, end: statements.at(-1)?.end ?? 0 };
  if (holdsOne(span)) edits.push(replace(span, `unsafe\n{\n${indent(textOf(workload.source, span))}\n}\n`));
  return edited(workload, edits, "Marked the code `unsafe`");
}

/** Top-level statements make a partial `Program`, which a class of that name then has to join. */
export function joinProgramClass({ workload, errors, outline }: Problem): Fix | undefined {
  const clashes = withId(errors, "CS0260").filter((error) => textOf(workload.source, error) === "Program");
  const edits = outline.items
    .filter((item) => clashes.some(({ start }) => start >= item.start && start < item.end))
    .map((item) => insert(workload.source.indexOf("class", item.head), "partial "));
  return edited(workload, edits, "Made `Program` partial");
}

/** The class that was put around loose members is public, and the types beside it may not be. */
export function widenAccess({ workload, errors, outline }: Problem): Fix | undefined {
  const messages = withId(errors, "CS0050", "CS0051", "CS0052", "CS0053").map(
    ({ message }) => message.split("less accessible")[0] ?? "",
  );
  const edits = outline.items
    .filter(
      ({ kind, modifiers }) =>
        (kind === "type" || kind === "interface") && !modifiers.includes("public") && !modifiers.includes("internal"),
    )
    .filter(({ names }) => messages.some((message) => message.split(/\W+/).includes(names[0] ?? "")))
    .map(({ head }) => insert(head, "public "));
  return edited(workload, edits, "Made a type public that a public member exposes");
}

/** The class that was put around a loose method has no base class. */
export function dropOverride({ workload, errors, outline }: Problem): Fix | undefined {
  const edits = allItems(outline.items)
    .filter((type) => type.bases.length === 0)
    .flatMap((type) =>
      type.members.filter((member) =>
        withId(errors, "CS0115").some(({ start }) => start >= member.start && start < member.end),
      ),
    )
    .map(({ head }) => workload.source.indexOf("override ", head))
    .map((start) => replace({ start, end: start + "override ".length }, ""));
  return edited(workload, edits, "Dropped an `override` that has no base class");
}

export function returnFromMain({ workload, errors }: Problem): Fix | undefined {
  const mains = withId(errors, "CS0161").filter((error) => textOf(workload.source, error) === "Main");
  const edits = mains.flatMap(({ owner }) => (owner ? [insert(owner.end - 1, "return 0; ")] : []));
  return edited(workload, edits, "Returned 0 from `Main`");
}

export function allowExperimental({ workload, errors }: Problem): Fix | undefined {
  const ids = unique(
    errors.filter(({ message }) => message.includes("is for evaluation purposes only")).map(({ id }) => id),
  );
  if (ids.length === 0) return undefined;
  return {
    workload: { ...workload, suppress: [...workload.suppress, ...ids] },
    repairs: [`Allowed experimental APIs (${ids.join(", ")})`],
  };
}
