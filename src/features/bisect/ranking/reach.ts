// What code can reach in a commit's sources. Names are followed without binding them, so it errs towards too much.
import path from "node:path";
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Repository } from "../../../platform/git/repository.js";
import { type DeclaredMember, isProductSource, readMembers } from "./declarations.js";

/** A smaller repository is read whole. In a larger one, a file is read once its name comes up. */
const MAX_FILES = 200;
const DEEPEST = 12;

/** How many calls away each member and file is: 0 for what the code itself names. */
export interface Reach {
  members: Map<string, number>;
  files: Map<string, number>;
}

/** `also` are files to read whatever their names. */
export async function reachOf(
  repository: Repository,
  commit: string,
  names: string[],
  compiler: Compiler,
  also: string[] = [],
): Promise<Reach> {
  let unread = (await repository.entries(commit)).filter(isProductSource);
  const whole = unread.length <= MAX_FILES;
  let room = MAX_FILES;
  let waiting: DeclaredMember[] = [];
  const named = new Set(names);
  const reach: Reach = { members: new Map(), files: new Map() };
  for (let depth = 0; depth <= DEEPEST; depth++) {
    const given = unread.filter((entry) => also.includes(entry.path));
    const due = new Set([...given, ...unread.filter((entry) => whole || named.has(stemOf(entry.path)))].slice(0, room));
    room -= due.size;
    unread = unread.filter((entry) => !due.has(entry));
    waiting.push(...(due.size > 0 ? await readMembers(repository, [...due], compiler) : []));

    const isCalled = ({ type, names: own, isExtension }: DeclaredMember): boolean =>
      own.length === 0 ? named.has(type) : (named.has(type) || isExtension) && own.some((name) => named.has(name));
    const called = waiting.filter(isCalled);
    if (called.length === 0) break;
    waiting = waiting.filter((member) => !isCalled(member));
    for (const { id, file, type, uses } of called) {
      if (!reach.members.has(id)) reach.members.set(id, depth);
      if (!reach.files.has(file)) reach.files.set(file, depth);
      for (const name of [type, ...uses]) named.add(name);
    }
  }
  return reach;
}

/** The files that declare what the code itself names. */
export function declaringFiles({ files }: Reach): string[] {
  return [...files].filter(([, depth]) => depth === 0).map(([file]) => file);
}

/** The libraries of the declaring files, such as `System.Linq`. CoreLib is left out, since all code uses it. */
export function librariesOf(reach: Reach): string[] {
  const folders = declaringFiles(reach).flatMap((file) => file.split("/").slice(0, -1));
  return folders.filter((name) => name.includes(".") && name !== "System.Private.CoreLib");
}

/** `List.cs`, `List.Enumerator.cs` and `List_1.cs` all belong to `List`. */
export function stemOf(file: string): string {
  return path.posix.basename(file).replace(/(\.|_\d|`|\{).*/, "");
}
