// What a change to `ref/*.cs` adds, and which of it lacks docs. It reads syntax alone, so it works where no build can.
import * as z from "zod";
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Repository } from "../../../platform/git/repository.js";
import { InputError } from "../../../platform/support/errors.js";
import { unique } from "../../../platform/support/text.js";

const MAX_BYTES = 16 * 1024 * 1024;
const declarationsSchema = z.array(z.object({ name: z.string(), visible: z.boolean(), documented: z.boolean() }));

export interface ReferenceChanges {
  files: string[];
  added: string[];
  removed: string[];
  undocumented: string[];
}

export function isReferenceSource(path: string): boolean {
  return /(^|\/)ref\/[^/]+\.cs$/.test(path);
}

export async function referenceChanges(
  compiler: Compiler,
  repository: Repository,
  base: string,
  head: string,
): Promise<ReferenceChanges> {
  const changed = (await repository.changedFiles(base, head))
    .map(({ path }) => path)
    .filter((path) => path.endsWith(".cs"));
  async function declarations(commit: string, paths: string[]): Promise<z.infer<typeof declarationsSchema>> {
    const entries = paths.length > 0 ? await repository.entries(commit, paths) : [];
    const size = entries.reduce((sum, entry) => sum + entry.size, 0);
    if (size > MAX_BYTES)
      throw new InputError("too-large", `The changed C# files have ${size} bytes, and the limit is ${MAX_BYTES}.`);
    const sources = [...(await repository.read(entries)).values()].map(({ content }) => content.toString());
    return compiler.ask({ op: "proposal-documented", sources, symbols: ["NET", "NETCOREAPP"] }, declarationsSchema);
  }
  const files = changed.filter(isReferenceSource);
  const visibleAt = async (commit: string): Promise<Set<string>> =>
    new Set((await declarations(commit, files)).filter(({ visible }) => visible).map(({ name }) => name));
  const [before, after] = [await visibleAt(base), await visibleAt(head)];
  const added = [...after].filter((name) => !before.has(name));
  // Docs are looked for in the changed source files only, since a new member must be declared in one of them.
  const written =
    added.length > 0
      ? await declarations(
          head,
          changed.filter((path) => !isReferenceSource(path) && !/(^|\/)tests?\//.test(path)),
        )
      : [];
  const key = (name: string): string => name.replaceAll("?", "");
  const documented = new Set(written.filter((one) => one.documented).map(({ name }) => key(name)));
  const declared = new Set(written.map(({ name }) => key(name)));
  // A default constructor has no declaration that could carry docs.
  const isImplicit = (name: string): boolean => /(?:^|\.)(\w+)(?:<[^<>]*>)?\.\1\(\)$/.test(name) && !declared.has(name);
  return {
    files,
    added,
    removed: [...before].filter((name) => !after.has(name)),
    undocumented: unique(added.filter((name) => !documented.has(key(name)) && !isImplicit(name))),
  };
}
