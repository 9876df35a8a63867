// Which libraries a branch changes. This needs no build.
import path from "node:path";
import {
  findProjects,
  folderOf,
  isUnder,
  ownersOf,
  type ProjectFile,
  takesIn,
  testsOf,
} from "../../../engine/build/msbuild/projects.js";
import type { Context } from "../../../engine/context.js";
import type { Repository } from "../../../platform/git/repository.js";

export interface ChangedProject {
  project: ProjectFile;
  /** The path of its project in the base, unless it is new. */
  earlier?: string;
  tests: string[];
  /** Where its reference source is, or belongs. */
  ref?: { folder: string; project?: string };
}

export interface Changes {
  files: Set<string>;
  subjects: ChangedProject[];
  /** The names of the libraries that the branch deletes. */
  deleted: string[];
  /** The paths of the base's projects. */
  baseProjects: Set<string>;
}

const PROSE = /\.(md|png|svg)$/i;
const SHARED_SETTINGS = /(^|\/)Directory\.(Build|Packages)\.(props|targets)$/i;

export async function findChanges(
  repository: Repository,
  base: string,
  head: string,
  context: Context,
): Promise<Changes> {
  const [changes, projects, earlier, headFiles] = await Promise.all([
    repository.changedFiles(base, head),
    findProjects(repository, head, context),
    findProjects(repository, base, context),
    repository.files(head),
  ]);
  const refSources = headFiles.filter((file) => /(^|\/)ref\/.*\.cs$/.test(file));
  const files = changes.map((change) => change.path).filter((file) => !PROSE.test(file));
  const owners = new Set(files.flatMap((file) => ownersOf(file, projects)));
  const libraries = projects.filter(({ kind }) => kind === "library");
  const all = libraries.map((project): ChangedProject => {
    const same = earlier.find(({ path }) => path === project.path);
    const moved = earlier.find(({ name, kind }) => name === project.name && kind === "library");
    const isNew = !same && !moved;
    const tests = testsOf(project, projects).map(({ path }) => path);
    return { project, earlier: (same ?? moved)?.path, tests, ref: refOf(project, projects, refSources, isNew) };
  });
  const direct = all.filter(
    ({ project, ref }) =>
      owners.has(project) ||
      files.some((file) => (ref && isUnder(file, ref.folder)) || project.includes.some((name) => takesIn(name, file))),
  );
  // A Directory.Build.props may affect hundreds of libraries, so it counts only if no library is changed directly.
  const settings = files.filter((file) => SHARED_SETTINGS.test(file)).map((file) => path.posix.dirname(file));
  const reached = all.filter(({ project }) => settings.some((folder) => isUnder(project.path, folder)));
  const kept = new Set([...projects.map(({ path }) => path), ...all.map((subject) => subject.earlier)]);
  return {
    files: new Set(files),
    subjects: direct.length > 0 ? direct : reached,
    deleted: earlier.filter(({ kind, path }) => kind === "library" && !kept.has(path)).map(({ name }) => name),
    baseProjects: new Set(earlier.map(({ path }) => path)),
  };
}

function refOf(library: ProjectFile, projects: ProjectFile[], files: string[], isNew: boolean): ChangedProject["ref"] {
  const named = projects.find(({ kind, name }) => kind === "reference" && name === library.name);
  if (named) return { folder: folderOf(named), project: named.path };
  if (path.posix.basename(folderOf(library)) === "src") {
    const folder = path.posix.join(folderOf(library), "../ref");
    if (files.some((file) => isUnder(file, folder)) || (isNew && library.home)) return { folder };
  }
  const source = files.find((file) => `/${file}`.endsWith(`/ref/${library.name}.cs`));
  return source ? { folder: path.posix.dirname(source) } : undefined;
}
