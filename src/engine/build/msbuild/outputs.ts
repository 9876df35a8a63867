// What a build made for each project and target framework.
import path from "node:path";
import { FEED_MOUNT } from "../../../platform/nuget/package-store.js";
import type { FileTree } from "../../../platform/sandbox/spec.js";
import { unique } from "../../../platform/support/text.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { NOTES, readNotes } from "./command.js";
import { storePack } from "./folder-feed.js";
import { filesUnder, inRepository, SDK_MOUNT } from "./workspace.js";

export interface BuildOutput {
  project: string;
  framework: string;
  /** Those of the project's frameworks that were left out. */
  skipped: string[];
  /** The assembly's name, without `.dll`. */
  name: string;
  /** Absent where this framework did not build. */
  assembly?: Buffer;
  docsXml?: string;
  /** The output folder, which holds the assembly and all that was copied beside it. */
  files: FileTree;
  /** Where that folder is in the repository. */
  folder: string;
  /** What it compiled against in packs and packages, by the paths under which `toolchain.compiler` sees them. */
  references: string[];
  /** What it compiled against in the repository, by file name. */
  siblings: Map<string, Buffer>;
  /** The paths in the repository of the files that it compiled, generated ones included. */
  sources: string[];
  symbols: string[];
  language: string;
  nullable: boolean;
  kind: "library" | "program" | "test";
}

const MAX_OUTPUTS = 1000;

export async function readOutputs(made: FileTree, toolchain: Toolchain, sdkRoot: string): Promise<BuildOutput[]> {
  const outputs: BuildOutput[] = [];
  for (const [name, { content }] of [...filesUnder(made, NOTES)].slice(0, MAX_OUTPUTS)) {
    const all = readNotes(content);
    const one = (key: string): string => all(key).at(-1) ?? "";
    const project = inRepository(one("project"));
    if (!name.endsWith(".target") || !project) continue;
    const fileAt = (file: string): Buffer | undefined => made.get(inRepository(file) ?? "")?.content;
    const assembly = fileAt(one("assembly"));
    const folder = path.posix.dirname(inRepository(one("assembly")) ?? "");
    outputs.push({
      project,
      framework: one("framework"),
      skipped: one("frameworks")
        .split(";")
        .filter((other) => other && !one("kept").split(/[;\s]/).includes(other)),
      name: one("name"),
      assembly,
      docsXml: fileAt(one("docs"))?.toString(),
      files: assembly ? filesUnder(made, folder) : new Map(),
      folder,
      references: await storedReferences(all("reference"), toolchain, sdkRoot),
      siblings: new Map(
        all("reference").flatMap((file) => {
          const sibling = fileAt(file);
          return sibling ? [[path.posix.basename(file), sibling]] : [];
        }),
      ),
      sources: all("source").flatMap((file) => inRepository(file) ?? []),
      symbols: unique(one("symbols").split(/[;,\s]+/)).filter(Boolean),
      language: one("language") || "latest",
      nullable: /^(enable|annotations)$/i.test(one("nullable")),
      kind: /^true$/i.test(one("test")) ? "test" : /exe$/i.test(one("type")) ? "program" : "library",
    });
  }
  return outputs.sort((a, b) =>
    `${a.project} ${a.framework}`.localeCompare(`${b.project} ${b.framework}`, "en", { numeric: true }),
  );
}

async function storedReferences(files: string[], toolchain: Toolchain, sdkRoot: string): Promise<string[]> {
  const stored: string[] = [];
  const packs = new Map<string, string | undefined>();
  for (const file of files.map((name) => path.posix.normalize(name))) {
    if (file.startsWith(`${FEED_MOUNT}/`)) stored.push(file);
    if (!file.startsWith(`${SDK_MOUNT}/packs/`)) continue;
    const parts = file.split("/").slice(3);
    const pack = parts.splice(0, 2).join("/");
    if (!packs.has(pack)) packs.set(pack, await storePack(toolchain, sdkRoot, pack));
    if (packs.get(pack)) stored.push([packs.get(pack), ...parts].join("/"));
  }
  // So that the disk budget knows which packages builds use.
  toolchain.packages.useAll(stored);
  return stored;
}
