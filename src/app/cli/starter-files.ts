import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
// The workflow and the config that `init` offers to write.
import path from "node:path";
import type { LibraryState } from "../../features/repro/index.js";
import { gitText, orNone } from "../../platform/git/git.js";
import { CONFIG_PATH } from "../../platform/git/project.js";
import { bundled } from "../../platform/support/paths.js";

export const WORKFLOW_PATH = ".github/workflows/reprobot.yml";

export interface StarterFile {
  /** The file's path from the repository's root. */
  name: string;
  file: string;
  content: string;
}

/** The starter files that the work tree does not have yet. */
export async function starterFiles(
  dir: string,
  { packages, branch }: LibraryState,
  action?: string,
): Promise<StarterFile[]> {
  const root = (await orNone(gitText(path.resolve(dir), ["rev-parse", "--show-toplevel"]))) ?? dir;
  const template = (await readFile(bundled("deploy/workflow.yml"), "utf8"))
    .replace(/^#.*\n/, "")
    .replace("branches: [main]", () => `branches: [${JSON.stringify(branch?.ref ?? "main")}]`);
  const contents = {
    [WORKFLOW_PATH]: action ? template.replace("OWNER/reprobot@main", action) : template,
    [CONFIG_PATH]: config(packages.map(({ id }) => id)),
  };
  return Object.entries(contents)
    .map(([name, content]) => ({ name, content, file: path.join(root, name) }))
    .filter(({ file }) => !existsSync(file));
}

/** The detected packages are written as a comment, so that a package which is added later is still detected. */
function config(ids: string[]): string {
  const library = `
# The library is found by itself. Set these only where that goes wrong.
# library:
#   packages: [${ids.slice(0, 5).join(", ")}]
#   companions: []
#   usings: []
`;
  return `# Reprobot's settings. Every key is optional.

# With true, comments go to the log and nothing is written to GitHub.
dryRun: false
${library}`;
}

export async function writeStarterFiles(files: StarterFile[]): Promise<string[]> {
  for (const { file, content } of files) {
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, content, { flag: "wx" });
  }
  return files.map(({ name }) => name);
}
