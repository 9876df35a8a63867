// Finds a commit's C# projects, what kind each is, and how they relate.
import path from "node:path";
import { ASIDE } from "../../../platform/git/paths.js";
import type { Repository } from "../../../platform/git/repository.js";
import { packageIdSchema } from "../../../platform/nuget/feed.js";
import { InputError } from "../../../platform/support/errors.js";
import { listed, quote } from "../../../platform/support/text.js";
import { matchesWildcard } from "../../../platform/support/wildcard.js";
import type { Context } from "../../context.js";
import { type EvaluatedProject, evaluateProjects } from "./evaluate.js";

export interface ProjectFile {
  path: string;
  name: string;
  /**
   * `reference` is the project of a `ref/` folder. A `twin` builds another library's source again, as a signed copy
   * does. `other` is a program, sample, benchmark or generator.
   */
  kind: "library" | "twin" | "test" | "reference" | "other";
  /** Absent where it is not packed. */
  packageId?: string;
  /** The packages and packaged SDKs that it may restore. */
  restores: string[];
  /** The addresses that it gives for its repository and its home page. */
  addresses: string[];
  /** For a library outside dotnet/runtime's layout, the C# files that it compiles. */
  sources: string[];
  /** The folder that holds its `src`, `ref` and `tests`, in dotnet/runtime's layout. */
  home?: string;
  /** The paths of the projects that it refers to. */
  references: string[];
  /** Files that it takes in by name or pattern. One that starts with `*` stands behind a property. */
  includes: string[];
}

const TEST_MARKS = /^(Microsoft\.NET\.Test\.Sdk|xunit(\.v3[\w.-]*)?|NUnit|MSTest(\.Sdk|\.TestAdapter)?|TUnit)$/i;
const PROGRAM_SDKS = /^Microsoft\.(NET\.Sdk\.(Web|Worker|BlazorWebAssembly)|Build\.(NoTargets|Traversal))$/i;
// A twin may add a file of assembly attributes.
const TWIN_SHARE = 0.8;
export async function findProjects(repository: Repository, commit: string, context: Context): Promise<ProjectFile[]> {
  const evaluated = await evaluateProjects(repository, commit, context);
  const paths = evaluated.map((project) => project.path);
  // A large repository has thousands of projects, which name the same few others.
  const named = new Map(paths.map((file) => [file, [file]]));
  function projectsAt(pattern: string): string[] {
    if (!named.has(pattern) && pattern.includes("*"))
      named.set(
        pattern,
        paths.filter((file) => takesIn(pattern, file)),
      );
    return named.get(pattern) ?? [];
  }
  const code = (await repository.files(commit)).filter((file) => file.endsWith(".cs"));
  const projects = evaluated.map((project): ProjectFile => {
    const { path: file, properties } = project;
    const home = /^(src\/libraries\/[^/]+)\/(src|ref|tests|gen)\//.exec(file)?.[1];
    const [name, kind] = [path.posix.basename(file, ".csproj"), kindOf(project, home)];
    const id = properties.PackageId || properties.AssemblyName || name;
    return {
      path: file,
      name,
      kind,
      home,
      packageId: /^false$/i.test(properties.IsPackable ?? "")
        ? undefined
        : (packageIdSchema.safeParse(id).data ?? packageIdSchema.safeParse(name).data),
      restores: [...project.restores, ...project.sdks],
      addresses: [properties.RepositoryUrl, properties.PackageProjectUrl].flatMap((address) => address || []),
      sources: kind === "library" && !home ? sourcesOf(project, code) : [],
      references: project.references.flatMap(projectsAt),
      includes: project.includes,
    };
  });
  return withTwins(projects);
}

function sourcesOf({ path: file, compiles, properties }: EvaluatedProject, code: string[]): string[] {
  const folder = /^false$/i.test(properties.EnableDefaultCompileItems ?? "") ? undefined : path.posix.dirname(file);
  const [named, patterns] = [new Set(compiles), compiles.filter((pattern) => pattern.includes("*"))];
  return code.filter(
    (source) =>
      (folder !== undefined && isUnder(source, folder)) ||
      named.has(source) ||
      patterns.some((pattern) => takesIn(pattern, source)),
  );
}

/** Of libraries with nearly the same sources, the packed one with the shortest name stays a library. */
function withTwins(projects: ProjectFile[]): ProjectFile[] {
  const originals: Set<string>[] = [];
  const rank = ({ packageId, name }: ProjectFile): number => (packageId ? packageId.length : 1000 + name.length);
  for (const project of projects.filter(({ sources }) => sources.length > 0).sort((a, b) => rank(a) - rank(b))) {
    const { sources } = project;
    const isAlike = (other: Set<string>): boolean =>
      sources.filter((file) => other.has(file)).length >= TWIN_SHARE * Math.max(sources.length, other.size);
    if (originals.some(isAlike)) project.kind = "twin";
    else originals.push(new Set(sources));
  }
  return projects;
}

function kindOf({ path: file, sdks, packages, properties }: EvaluatedProject, home?: string): ProjectFile["kind"] {
  if (path.posix.basename(path.posix.dirname(file)) === "ref") return "reference";
  if (home && file.startsWith(`${home}/src/`)) return "library";
  const { IsTestProject: stated, OutputType: type, IsRoslynComponent: generator } = properties;
  const looksLikeTests =
    [...sdks, ...packages].some((name) => TEST_MARKS.test(name)) || /(Tests|[._-](tests?|specs?))\.csproj$/i.test(file);
  if (/^true$/i.test(stated ?? "") || (!/^false$/i.test(stated ?? "") && looksLikeTests)) return "test";
  const isProgram =
    /exe$/i.test(type ?? "") || /^true$/i.test(generator ?? "") || sdks.some((sdk) => PROGRAM_SDKS.test(sdk));
  return home || isProgram || ASIDE.test(file) ? "other" : "library";
}

/** Whether an MSBuild pattern takes in a file. It is generous: a single `*` may cross folders too. */
export function takesIn(pattern: string, file: string): boolean {
  return matchesWildcard(pattern.replaceAll("**/", "*"), pattern.startsWith("*") ? `/${file}` : file);
}

/** The projects in the nearest folder above a file that has any. */
export function ownersOf(file: string, projects: ProjectFile[]): ProjectFile[] {
  const above = projects.filter((project) => isUnder(file, folderOf(project)));
  const deepest = Math.max(...above.map((project) => project.path.split("/").length));
  return above.filter((project) => project.path.split("/").length === deepest);
}

export function folderOf(project: ProjectFile): string {
  return path.posix.dirname(project.path);
}

export function isUnder(file: string, folder: string): boolean {
  return folder === "." || file.startsWith(`${folder}/`);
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
