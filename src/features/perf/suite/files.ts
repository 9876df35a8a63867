// Which file of dotnet/performance declares what.
import path from "node:path";
import { LRUCache } from "lru-cache";
import * as z from "zod";
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Repository } from "../../../platform/git/repository.js";
import { contentHash } from "../../../platform/support/hash.js";
import { matches } from "../measure/cases.js";

export const MICRO = "src/benchmarks/micro";
const EXTENSIONS = "src/harness/BenchmarkDotNet.Extensions";
const LARGEST_SOURCE = 2_000_000;
const FILES_AT_ONCE = 200;

const declaredSchema = z.array(z.object({ types: z.array(z.string()), extensions: z.array(z.string()) }));

export interface SuiteFile {
  path: string;
  source: string;
  /** Full names, without type parameters. */
  types: string[];
  extensions: string[];
}

const indexes = new LRUCache<string, SuiteFile[]>({ max: 2, ttl: 600_000, ttlAutopurge: true });

export async function readSuite(
  repository: Repository,
  commit: string,
  compiler: Compiler,
  symbols: string[],
): Promise<SuiteFile[]> {
  const key = contentHash(commit, symbols);
  const known = indexes.get(key);
  if (known) return known;
  const entries = (await repository.entries(commit, [MICRO, EXTENSIONS])).filter(
    (entry) => entry.path.endsWith(".cs") && entry.size <= LARGEST_SOURCE,
  );
  const texts = [...(await repository.read(entries))].map(([file, { content }]) => ({
    path: file,
    source: content.toString().replace(/^\ufeff/, ""),
  }));
  const files: SuiteFile[] = [];
  for (let start = 0; start < texts.length; start += FILES_AT_ONCE) {
    const batch = texts.slice(start, start + FILES_AT_ONCE);
    const declared = await compiler.ask(
      { op: "declarations", symbols, sources: batch.map(({ source }) => source) },
      declaredSchema,
    );
    files.push(...batch.map((file, index) => ({ ...file, types: [], extensions: [], ...declared[index] })));
  }
  indexes.set(key, files);
  return files;
}

/** The files of the classes that a filter names. A class that is named in full wins over those with the same prefix. */
export function filesOfFilter(files: SuiteFile[], filter: string): SuiteFile[] {
  const plain = filter.replace(/<.*>/, "").replace(/\(.*/, "*");
  const stem = plain.split("*", 1)[0]?.toLowerCase() ?? "";
  const named = (test: (type: string) => boolean): SuiteFile[] =>
    files.filter(({ path: file, types }) => file.startsWith(MICRO) && types.some(test));
  const exact = named((type) => [".", "+"].some((joint) => `${stem}${joint}`.startsWith(type.toLowerCase() + joint)));
  if (exact.length > 0) return exact;
  // A filter may end in a method's name, and the index has only types.
  const classes = plain.replace(/\.[^.]*$/, "");
  const loose = named((type) => matches(plain, type) || matches(plain, `${type}.`));
  return (loose.length > 0 ? loose : named((type) => classes !== plain && matches(classes, type))).filter(
    ({ source }) => source.includes("Benchmark"),
  );
}

/** All the files that declare the type or extension method `name`, as the file `user` most likely means it. */
export function filesOfName(files: SuiteFile[], name: string, user: SuiteFile): SuiteFile[] {
  const found = files.flatMap((file) =>
    file.types
      .filter(
        (type) => [name, `${name}Attribute`].includes(type.split(".").at(-1) ?? "") || file.extensions.includes(name),
      )
      .map((type) => ({ file, type })),
  );
  const score = ({ file, type }: (typeof found)[number]): number => {
    const namespace = type.slice(0, Math.max(0, type.lastIndexOf(".")));
    return user.source.includes(namespace)
      ? 100 - path.relative(path.dirname(user.path), file.path).split("/").length
      : 0;
  };
  const [best] = found.filter((one) => score(one) > 0).sort((a, b) => score(b) - score(a));
  return files.filter(({ types }) => best && types.includes(best.type));
}
