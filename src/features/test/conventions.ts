// Where a repository keeps its regression tests, and what it calls them.
import path from "node:path";
import type { BuildOutput } from "../../engine/build/msbuild/outputs.js";
import type { ProjectFile } from "../../engine/build/msbuild/projects.js";
import { folderOf, testsOf } from "../../engine/build/msbuild/projects.js";
import { capitalized } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import type { TestFramework, TestStyle } from "../repro/index.js";

const FOLDER = /(^|\/)(issues?|bugs?|regressions?|github_?issues)(tests)?$/i;
const NUMBERED = /^((?:issue|bug|github|gh)[a-z_]*?)(\d+)(_?(?:tests?|fixture|specs?))?$/i;
const FRAMEWORKS: [TestFramework, RegExp][] = [
  ["xunit", /^xunit\.(v3\.)?core\.dll$/i],
  ["nunit", /^nunit\.framework\.dll$/i],
  ["mstest", /^(Microsoft\.VisualStudio\.TestPlatform\.|MSTest\.)TestFramework\.dll$/i],
];

/** Of those that refer to the library, the one that is named after it. */
export function testProjectsOf(library: ProjectFile, projects: ProjectFile[]): ProjectFile[] {
  const rank = ({ name, references }: ProjectFile): number =>
    (/^[._-]?(unit[._-]?)?(tests?|specs?)$/i.test(name.replace(library.name, ""))
      ? 0
      : references.includes(library.path)
        ? 1000
        : 2000) + name.length;
  return testsOf(library, projects).sort((a, b) => rank(a) - rank(b));
}

export function frameworkOf({ files }: BuildOutput): TestFramework | undefined {
  return FRAMEWORKS.find(([, pattern]) => [...files.keys()].some((name) => pattern.test(name)))?.[0];
}

export interface TestPlace extends Omit<TestStyle, "framework"> {
  path: string;
}

/** `files` are the test project's own C# files. */
export async function placeFor(
  { number, title }: Report,
  project: ProjectFile,
  files: string[],
  read: (file: string) => Promise<string | undefined>,
): Promise<TestPlace> {
  const stem = (file: string): string => path.posix.basename(file, ".cs");
  const numbered = files.filter((file) => NUMBERED.test(stem(file)));
  const folders = (numbered.length > 0 ? numbered : files).map((file) => path.posix.dirname(file));
  const root = folderOf(project);
  const folder =
    commonest(numbered.length > 0 ? folders : folders.filter((one) => FOLDER.test(one))) ??
    (folders.includes(root) ? root : (commonest(folders) ?? root));
  const suffix =
    commonest(files.flatMap((file) => /_?(Tests?|Fixture|Specs?|Facts)$/.exec(stem(file))?.[0] ?? [])) ?? "Tests";
  const pattern = commonest(numbered.map((file) => stem(file).replace(NUMBERED, "$1#$3"))) ?? `Issue#${suffix}`;
  const words = (title.normalize("NFKD").match(/[A-Za-z][A-Za-z\d]*/g) ?? []).map(capitalized);
  const base =
    number === undefined
      ? `${words.slice(0, 3).join("") || "Reported"}Regression${suffix}`
      : pattern.replace("#", `${number}`);
  let className = base;
  for (let count = 2; files.some((file) => stem(file).toLowerCase() === className.toLowerCase()); count++)
    className = `${base}_${count}`;

  const beside = files.filter((file) => path.posix.dirname(file) === folder);
  const texts = await Promise.all(
    (beside.length > 0 ? beside : files).slice(-8).map(async (file) => (await read(file)) ?? ""),
  );
  const [, namespace, end] =
    /(\S+) (.?)/.exec(
      commonest(texts.flatMap((text) => /^\ufeff?namespace +([\w.]+)\s*(;?)/m.exec(text)?.slice(1).join(" ") ?? [])) ??
        "",
    ) ?? [];
  const names = texts.flatMap((text) =>
    [...text.matchAll(/public (?:async Task|void) (\w+)\(/g)].map(([, name = ""]) => name),
  );
  const joiner = names.filter((name) => /_\w+_/.test(name)).length > names.length / 2 ? "_" : "";
  const methodName = words.slice(0, 8).join(joiner) || "Regression";
  return {
    path: path.posix.join(folder, `${className}.cs`),
    className,
    methodName: methodName === className ? "Regression" : methodName,
    namespace,
    fileScoped: end === ";",
  };
}

function commonest(items: string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
