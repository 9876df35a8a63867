// Whether a sketch compiles, and whether its usage example compiles against it.
import { nearest, plural, quote, unique } from "../../../platform/support/text.js";
import { error, type Finding, note, warning } from "../finding.js";
import type { Sketch } from "../host.js";
import { some } from "../wording.js";

const UNKNOWN_TYPE = ["CS0246", "CS0234", "CS0305", "CS0308", "CS0426"];
// Compiler errors that are ignored, because a sketch may have them with no harm to its meaning.
const ALLOWED = Object.values({
  bodies: "CS0501 CS0500 CS0073 CS0065 CS0548 CS0145 CS0840 CS1994 CS8050 CS8051 CS8341 CS8345 CS8795 CS0759 CS1729",
  otherMembers: "CS0535 CS0534 CS0736 CS0737 CS0738 CS0216 CS0103 CS0117",
  modifiers: "CS0106 CS0107 CS0214 CS0260 CS0261 CS0262 CS0267 CS0507 CS0513 CS0558 CS0621 CS0708 CS0751 CS1106 CS1527",
  visibility: "CS0050 CS0051 CS0052 CS0053 CS0054 CS0055 CS0056 CS0057 CS0058 CS0059 CS0060 CS0061 CS0703",
  repeats: "CS0101 CS0102 CS0111 CS0579",
  guessedUsings: "CS0104",
}).flatMap((ids) => ids.split(" "));

export function surfaceFindings({ errors, unread, homeless, entries }: Sketch): Finding[] {
  const inApi = errors.filter(({ owner }) => owner?.kind !== "using");
  const unknown = unique(
    inApi.flatMap(({ id, name }) =>
      UNKNOWN_TYPE.includes(id) && name && name.role !== "attribute"
        ? [name.arity > 0 ? `${name.text}<${",".repeat(name.arity - 1)}>` : name.text]
        : [],
    ),
  );
  const faults = inApi.filter(
    ({ id, name }) => !ALLOWED.includes(id) && !UNKNOWN_TYPE.includes(id) && name?.role !== "attribute",
  );
  const distinct = [...new Map(faults.toReversed().map((fault) => [fault.id, fault])).values()].slice(0, 3);
  const unplaced = entries.filter(({ owner, exists, namespace }) => owner === "" && !exists && namespace === "");
  return [
    ...(unknown.length > 0
      ? [
          warning(
            "surface",
            `The signatures name ${some(unknown)}, which neither the proposal nor the shared framework has.`,
          ),
        ]
      : []),
    ...distinct.map(({ id, message }) =>
      warning("surface", `The signatures do not compile. ${id}: ${quote(message, 300)}`),
    ),
    ...(unread[0]
      ? [
          warning(
            "surface",
            `Left out ${plural(unread.length, "declaration")} that could not be read as C#, such as ${quote(unread[0])}.`,
          ),
        ]
      : []),
    ...(homeless.length > 0
      ? [warning("surface", `Which type would get ${some(unique(homeless))}? The proposal does not say.`)]
      : []),
    ...(unplaced.length > 0
      ? [note("surface", `No namespace is given for ${some(unique(unplaced.map(({ name }) => name)))}.`)]
      : []),
  ];
}

/** An example may leave anything undeclared. Only what it does with the proposed API is judged. */
export function usageFindings({ usage }: Sketch): Finding[] {
  const grades = { all: error, part: warning, little: note };
  const findings = usage.problems.flatMap(
    ({ kind, id, member, message, shown, newType, proposed }): [string, Finding][] => {
      const grade = grades[shown];
      if (kind === "misused")
        return [[id, grade("usage", `The usage example does not fit ${quote(member)}: ${quote(message, 300)}`)]];
      const meant = shown === "little" ? undefined : nearest(member.split(".")[1] ?? "", proposed);
      const lacks = `The usage example uses ${quote(member)}, which the proposal does not declare.`;
      if (meant) return [[member, (newType ? grade : warning)("usage", `${lacks} Is ${quote(meant)} meant?`)]];
      // A member that a framework type lacks is not reported, since it may be the author's own extension method.
      return newType ? [[member, grade("usage", lacks)]] : [];
    },
  );
  return [...new Map(findings.toReversed()).values()].reverse().slice(0, 5);
}
