// Brings a library's `ref/` folder up to date, and finds the API that the branch's `ref/` does not declare.
import * as z from "zod";
import type { ProjectBuild } from "../../../engine/build/msbuild/build.js";
import { textOf } from "../../../platform/git/file-text.js";
import type { Repository } from "../../../platform/git/repository.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { requestFor } from "../api/library.js";
import type { TargetApi } from "./target-api.js";

export interface RefUpdate {
  files: Record<string, string>;
  /** The documentation IDs in the branch's own `ref/` files. Absent where it has none. */
  declared?: Set<string>;
}

export interface RefSubject {
  repository: Repository;
  head: string;
  folder: string;
  build: ProjectBuild;
  before?: TargetApi;
  newest: TargetApi;
  targets: TargetApi[];
}

const updateSchema = z.object({
  declared: z.array(z.string()),
  files: z.array(z.object({ path: z.string(), text: z.string() })),
});

export async function updateRef(toolchain: Toolchain, subject: RefSubject): Promise<RefUpdate> {
  const { repository, head, folder, build, before, newest, targets } = subject;
  const isSource = (file: string): boolean =>
    file.startsWith(`${folder}/`) && file.endsWith(".cs") && !/^\/(obj|bin)\//.test(file.slice(folder.length));
  const entries = (await repository.entries(head, [folder])).filter(
    ({ path, kind }) => isSource(path) && kind !== "link",
  );
  const own = new Map([...(await repository.read(entries))].map(([file, { content }]) => [file, textOf(content)]));
  const main = `${folder}/${newest.library.name}.cs`;
  const paths = own.size > 0 ? [...own.keys()].sort((a, b) => Number(b === main) - Number(a === main)) : [main];
  const update = await toolchain.compiler.ask(
    {
      ...requestFor("reference-update", newest.library),
      files: paths.map((path) => ({ path, text: own.get(path) ?? "" })),
      before: own.size > 0 ? (before?.source ?? "") : "",
      after: newest.source,
      symbols: newest.output.symbols,
      conditions: conditions(newest, targets),
    },
    updateSchema,
  );
  // If the checkout has the GenerateReferenceAssemblySource target, the build ran it and its files win over ours.
  const generated = [...build.workspace.made]
    .filter(([file]) => isSource(file))
    .map(([path, { content }]) => ({ path, text: textOf(content) }));
  const files = (generated.length > 0 ? generated : update.files).filter(
    ({ path, text }) => isSource(path) && own.get(path) !== text,
  );
  return {
    files: Object.fromEntries(files.map(({ path, text }) => [path, text])),
    declared: own.size > 0 ? new Set(update.declared) : undefined,
  };
}

/** For each API that some target lacks, an `#if` condition that holds on just those that have it. */
function conditions(newest: TargetApi, targets: TargetApi[]): Record<string, string> {
  const defines = ({ output }: TargetApi, symbol: string): boolean => output.symbols.includes(symbol);
  const found: Record<string, string> = {};
  for (const id of newest.entries.keys()) {
    const having = targets.filter(({ entries }) => entries.has(id));
    const lacking = targets.filter((target) => !having.includes(target));
    if (lacking.length === 0) continue;
    const reach = (symbol: string): number => having.filter((target) => defines(target, symbol)).length;
    // Ties go to `NET`, the simplest symbol, and then to the newest `_OR_GREATER`, which survives new targets.
    const plainness = (symbol: string): number =>
      symbol === "NET" ? 1000 : Number(/^NET(\d+)_0_OR_GREATER$/.exec(symbol)?.[1] ?? 0);
    const symbols = having.flatMap(({ output }) =>
      output.symbols
        .filter((symbol) => /^\w+$/.test(symbol) && !lacking.some((target) => defines(target, symbol)))
        .sort((a, b) => reach(b) - reach(a) || plainness(b) - plainness(a))
        .slice(0, 1),
    );
    if (symbols.length > 0) found[id] = [...new Set(symbols)].join(" || ");
  }
  return found;
}
