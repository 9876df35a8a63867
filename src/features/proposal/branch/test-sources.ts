// Reads the source of a library's tests, and finds the new API that they never name.
import type { ProjectBuild } from "../../../engine/build/msbuild/build.js";
import { textOf } from "../../../platform/git/file-text.js";
import type { Repository } from "../../../platform/git/repository.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import type { ApiEntry } from "../api/api-list.js";
import { libraryOf, outputsOf } from "./builds.js";
import type { TestSources } from "./types.js";

export async function readTestSources(
  { repository, head }: { repository: Repository; head: string },
  build: ProjectBuild,
  projects: string[],
  library: string,
): Promise<TestSources[]> {
  const outputs = projects.flatMap((project) =>
    outputsOf(build, project)
      .filter(({ sources }) => sources.length > 0)
      .slice(0, 1),
  );
  const wanted = new Set(outputs.flatMap(({ sources }) => sources));
  if (wanted.size === 0) return [];
  const committed = await repository.read(
    (await repository.entries(head)).filter(({ path, kind }) => wanted.has(path) && kind !== "link"),
  );
  return outputs.map((output) => {
    const { project, name, references, symbols, language, nullable } = output;
    const sources = output.sources.flatMap((file) => {
      const found = build.workspace.made.get(file) ?? committed.get(file);
      return found ? [[file, textOf(found.content)]] : [];
    });
    const beside = libraryOf(output).beside?.filter((assembly) => assembly.name !== library) ?? [];
    return { project, name, sources: Object.fromEntries(sources), references, beside, symbols, language, nullable };
  });
}

/** The methods and types whose names no test has in its code. Other members are often used without being named. */
export async function unnamedInTests(
  { compiler }: Toolchain,
  added: ApiEntry[],
  tests: TestSources[],
): Promise<ApiEntry[]> {
  const containers = new Set(added.map(({ container }) => container));
  let left = added.filter(({ id, kind, signature }) =>
    kind === "type" ? !containers.has(id) : kind === "method" && !signature.includes("override "),
  );
  left = left.filter(
    ({ name }) => !/^(GetEnumerator|GetAwaiter|MoveNext|Dispose|Deconstruct)$/.test(name.replace("Async", "")),
  );
  for (const text of tests.flatMap(({ sources }) => Object.values(sources))) {
    if (!left.some(({ name }) => text.includes(name))) continue;
    const words = new Set((await compiler.outline(text)).words);
    left = left.filter(({ name }) => !words.has(name));
  }
  return left;
}
