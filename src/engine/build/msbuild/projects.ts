// Finds a commit's C# projects and how they relate. Their files are only read here, never evaluated.
import path from "node:path";
import { textOf } from "../../../platform/git/file-text.js";
import type { Repository } from "../../../platform/git/repository.js";
import { InputError } from "../../../platform/support/errors.js";
import { listed, quote } from "../../../platform/support/text.js";

export interface ProjectFile {
  path: string;
  name: string;
  /** `reference` is the project of a `ref/` folder. `other` is a program, sample, benchmark or generator. */
  kind: "library" | "test" | "reference" | "other";
  /** The folder that holds its `src`, `ref` and `tests`, in dotnet/runtime's layout. */
  home?: string;
  /** The paths of the projects that it refers to. */
  references: string[];
  /** Files that it takes in by name or pattern. One that starts with `*` stands behind a property. */
  includes: string[];
}

const MAX_BYTES = 1_000_000;
const TEST_MARKS =
  /<IsTestProject>\s*true|"(Microsoft\.NET\.Test\.Sdk|xunit(\.v3[\w.-]*)?|NUnit|MSTest(\.Sdk[^"]*|\.TestAdapter)?|TUnit)"/i;
const PROGRAM_MARKS =
  /<OutputType>\s*(Win)?Exe|Sdk="Microsoft\.(NET\.Sdk\.(Web|Worker|BlazorWebAssembly)|Build\.(NoTargets|Traversal))|<IsRoslynComponent>\s*true/i;
const ASIDE = /(^|\/)(tests?|samples?|examples?|bench(marks?)?|perf|eng|docs)\//i;

export async function findProjects(repository: Repository, commit: string): Promise<ProjectFile[]> {
  const entries = (await repository.entries(commit)).filter(
    (entry) => entry.path.endsWith(".csproj") && entry.kind !== "link" && entry.size <= MAX_BYTES,
  );
  const paths = entries.map((entry) => entry.path);
  // A large repository has thousands of projects, which name the same few others.
  const named = new Map(paths.map((file) => [file, [file]]));
  function projectsAt(pattern: string): string[] {
    if (!named.has(pattern) && pattern.includes("*"))
      named.set(
        pattern,
        paths.filter((file) => matches(pattern, file)),
      );
    return named.get(pattern) ?? [];
  }
  return [...(await repository.read(entries))].map(([file, { content }]) => {
    const text = withoutComments(textOf(content));
    const home = /^(src\/libraries\/[^/]+)\/(src|ref|tests|gen)\//.exec(file)?.[1];
    const referred = itemsOf(text, "ProjectReference", file);
    return {
      path: file,
      name: path.posix.basename(file, ".csproj"),
      kind: kindOf(file, text, home),
      home,
      references: referred.flatMap(projectsAt),
      includes: itemsOf(text, "Compile|EmbeddedResource|Import", file),
    };
  });
}

function kindOf(file: string, text: string, home?: string): ProjectFile["kind"] {
  if (path.posix.basename(path.posix.dirname(file)) === "ref") return "reference";
  if (home && file.startsWith(`${home}/src/`)) return "library";
  const denied = /<IsTestProject>\s*false/i.test(text);
  if (!denied && (TEST_MARKS.test(text) || /(Tests|[._-](tests?|specs?))\.csproj$/i.test(file))) return "test";
  return home || PROGRAM_MARKS.test(text) || ASIDE.test(file) ? "other" : "library";
}

function withoutComments(text: string): string {
  return text.replace(/<!--[\s\S]*?(-->|$)/g, "");
}

function itemsOf(text: string, elements: string, project: string): string[] {
  const found = text.matchAll(new RegExp(`<(?:${elements})\\s[^<>]{0,500}?\\b(?:Include|Project)=["']([^"'<>]*)`, "g"));
  return [...found].flatMap(([, list = ""]) =>
    list.split(";").flatMap((item) => {
      const name = item
        .trim()
        .replaceAll("\\", "/")
        .replace(/^\$\(MSBuild(ThisFile|Project)Directory\)/, "./");
      if (!name.includes("$(")) return name ? [path.posix.join(path.posix.dirname(project), name)] : [];
      const tail = name.slice(name.lastIndexOf(")") + 1).replace(/^(\.*\/)+/, "");
      return /^\w/.test(tail) ? [`*/${tail}`] : [];
    }),
  );
}

/** Exact for a plain path, and generous for a pattern: only its two ends are compared. */
export function matches(pattern: string, file: string): boolean {
  const parts = pattern.split("*");
  return parts.length === 1
    ? pattern === file
    : file.startsWith(parts[0] ?? "") && `/${file}`.endsWith(parts.at(-1) ?? "");
}

/** The test projects in a library's `tests` folder, and those that refer to it, however indirectly. */
export function testsOf(library: ProjectFile, projects: ProjectFile[]): ProjectFile[] {
  const tests = projects.filter(({ kind }) => kind === "test");
  if (library.home) return tests.filter(({ home }) => home === library.home);
  const users = new Set([library.path]);
  for (const used of users)
    for (const project of projects) if (project.references.includes(used)) users.add(project.path);
  return tests.filter((test) => users.has(test.path));
}

/** The project of a kind that a user means by a path, a folder or a name. With no name, the only one. */
export function chooseProject(projects: ProjectFile[], kind: "library" | "test", given?: string): ProjectFile {
  const name = given === undefined ? "." : path.posix.normalize(given.replaceAll("\\", "/")).replace(/\/$/, "");
  const exact = projects.find((project) => project.path === name);
  if (exact) return exact;
  const ofKind = projects.filter((project) => project.kind === kind);
  const fitting = ofKind.filter(
    (project) =>
      name === "." || project.path.startsWith(`${name}/`) || [project.name, `${project.name}.csproj`].includes(name),
  );
  if (fitting.length === 1 && fitting[0]) return fitting[0];
  const choices = (fitting.length > 0 ? fitting : ofKind).slice(0, 8).map((project) => quote(project.path));
  throw new InputError(
    "unknown-project",
    `The repository has ${fitting.length > 0 ? "more than one" : "no"} ${kind} project${given ? ` at ${quote(given)}` : ""}.`,
    choices.length > 0 ? `Name one, such as ${listed(choices, "or")}.` : undefined,
  );
}
