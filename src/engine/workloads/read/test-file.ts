// The test methods of a C# file, and the file without the members that do not compile.
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Item } from "../../../platform/compiler/compiler-protocol.js";
import { applyEdits, replace, textOf } from "../../../platform/compiler/edits.js";
import { hasToken } from "../../../platform/support/text.js";
import type { NamedTest } from "../../run/named-tests.js";

const TEST_ATTRIBUTE = /(Fact|Theory|Test|TestCase|TestCaseSource|TestMethod|Property)(Attribute)?$/;
const SET_UP = /SetUp|Initialize|^Before/;

export interface Member {
  item: Item;
  /** The namespaces and types around it, outermost first. */
  parents: Item[];
  /** With those of its parents. */
  name: string;
  /** Without comments and spacing. */
  code: string;
  isTest: boolean;
}

export interface TestFile {
  text: string;
  /** The usings and the members of types, and the types themselves. */
  members: Member[];
}

export async function readTestFile(text: string, compiler: Compiler): Promise<TestFile> {
  // Which symbols the build defines is not known here, so the code of every branch is read.
  const source = text.replace(/^[ \t]*#[ \t]*(if|elif|else|endif)\b.*/gm, blank);
  const { items, comments } = await compiler.outline(source);
  const code = applyEdits(
    source,
    comments.map((span) => replace(span, blank(textOf(source, span)))),
  );
  const within = (some: Item[], parents: Item[]): Member[] =>
    some.flatMap((item) => [
      {
        item,
        parents,
        name: [...parents, item].map(({ names }) => names[0]).join("."),
        code:
          item.members.length > 0
            ? ""
            : textOf(code, item).replace(/"(?:[^"\\\n]|\\.)*"|\s+/g, (found) => (found.startsWith('"') ? found : "")),
        isTest: item.kind === "method" && item.attributes.some((name) => TEST_ATTRIBUTE.test(name)),
      },
      ...within(item.members, [...parents, item]),
    ]);
  return { text, members: within(items, []).filter(({ item }) => item.kind !== "namespace") };
}

/** The tests that are new or differ, and those that take their data from a member that does. */
export function changedTests(before: Member[], after: TestFile): Member[] {
  const known = new Set(before.map(({ name, code }) => `${name} ${code}`));
  const changed = after.members.filter(({ name, code }) => !known.has(`${name} ${code}`));
  const data = changed.filter(({ isTest, item }) => !isTest && item.kind !== "using").flatMap(({ item }) => item.names);
  const takesData = ({ item }: Member): boolean =>
    data.some((name) => hasToken(after.text.slice(item.start, item.head), name));
  const tests = after.members.filter(({ isTest }) => isTest);
  const own = tests.filter((test) => changed.includes(test) || takesData(test));
  // With none of those, the new case may be in a helper or in the class's set-up.
  const restsOnChange = ({ item, parents }: Member): boolean =>
    changed.some(
      (other) =>
        other.parents.at(-1) === parents.at(-1) &&
        (preparesAll(other.item) || other.item.names.some((name) => item.uses.includes(name))),
    );
  return own.length > 0 ? own : tests.filter(restsOnChange);
}

export function asNamedTest({ name, parents }: Member): NamedTest {
  return { name, inherited: parents.at(-1)?.modifiers.includes("abstract") || parents.at(-1)?.generic };
}

/** The members to drop for errors on these lines. Without its set-up a test would fail for another reason, so that takes the class. */
export function membersAt({ text, members }: TestFile, lines: number[]): Member[] {
  const starts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const broken = lines.flatMap((line) => {
    const offset = (starts[line - 1] ?? 0) + (/^\s*/.exec(text.slice(starts[line - 1] ?? 0))?.[0].length ?? 0);
    const member = members.findLast(({ item }) => item.start <= offset && offset < item.end);

    return (
      (member && preparesAll(member.item) ? members.find(({ item }) => item === member.parents.at(-1)) : member) ?? []
    );
  });
  // An attribute may name a test's data in a string, which the compiler does not check.
  const names = broken.filter(({ isTest }) => !isTest).flatMap(({ item }) => item.names.map((name) => `"${name}"`));
  return members.filter(
    (member) =>
      broken.some(({ item }) => item === member.item || member.parents.includes(item)) ||
      (member.isTest && names.some((name) => text.slice(member.item.start, member.item.head).includes(name))),
  );
}

/** Lines keep their numbers, and directives stay paired. */
export function withoutMembers({ text }: TestFile, dropped: Member[]): string {
  const outermost = dropped.filter(({ parents }) => !dropped.some(({ item }) => parents.includes(item)));
  return applyEdits(
    text,
    outermost.map(({ item }) => replace(item, textOf(text, item).replace(/^(?![ \t]*#).*/gm, blank))),
  );
}

function preparesAll({ kind, attributes, modifiers }: Item): boolean {
  return kind === "constructor" || attributes.some((name) => SET_UP.test(name)) || modifiers.includes("override");
}

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}
