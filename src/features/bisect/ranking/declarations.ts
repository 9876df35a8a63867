// The members that a commit's C# files declare, by syntax alone.

import { type Compiler, CompilerGaveUp } from "../../../platform/compiler/compiler.js";
import type { Item } from "../../../platform/compiler/compiler-protocol.js";
import type { TreeEntry } from "../../../platform/git/objects.js";
import type { Repository } from "../../../platform/git/repository.js";

const LARGEST_FILE = 500_000;
const ASIDE = /(^|\/|\.)(tests?|ref|samples?|examples?|benchmarks?|docs)\/|Tests?\.cs$/i;
const CALLED_UNNAMED = /^(Dispose(Async)?|Get(Async)?Enumerator|MoveNext(Async)?|Current|CompareTo|Equals|GetAwaiter)$/;

export interface DeclaredMember {
  file: string;
  type: string;
  /** Such as `Parser.Parse`. Overloads share one. */
  id: string;
  /** Empty for a member that callers do not name, such as a constructor, an operator or `GetEnumerator`. */
  names: string[];
  isExtension: boolean;
  /** The names that the member uses, and the base types of its type. */
  uses: string[];
  firstLine: number;
  lastLine: number;
}

export function isProductSource({ path, size, kind }: TreeEntry): boolean {
  return path.endsWith(".cs") && !ASIDE.test(path) && size <= LARGEST_FILE && kind !== "link";
}

export async function readMembers(
  repository: Repository,
  entries: TreeEntry[],
  compiler: Compiler,
): Promise<DeclaredMember[]> {
  const members: DeclaredMember[] = [];
  for (const [file, { content }] of await repository.read(entries)) {
    const source = content.toString();
    const outline = await compiler.outline(source).catch((error: unknown) => {
      if (error instanceof CompilerGaveUp) return undefined;
      throw error;
    });
    const starts = [...source.matchAll(/\n/g)].map(({ index }) => index + 1);
    const lineOf = (offset: number): number => starts.findLastIndex((start) => start <= offset) + 2;
    for (const { item, type } of leavesOf(outline?.items ?? [])) {
      const [name = ""] = type.names;
      const unnamed = item.modifiers.includes("override") || CALLED_UNNAMED.test(item.names[0] ?? "");
      members.push({
        file,
        type: name,
        id: item.names[0] ? `${name}.${item.names[0]}` : name,
        names: unnamed ? [] : item.names,
        isExtension: item.parameters[0]?.receiver === true,
        uses: [...item.uses, ...type.bases],
        firstLine: lineOf(item.head),
        lastLine: lineOf(item.end - 1),
      });
    }
  }
  return members;
}

function leavesOf(items: Item[], type?: Item): { item: Item; type: Item }[] {
  return items.flatMap((item) => {
    if (item.kind === "namespace") return leavesOf(item.members);
    if (item.kind === "type" || item.kind === "interface") return leavesOf(item.members, item);
    return type ? [{ item, type }] : [];
  });
}
