// Runs a registered tool in this process, as the CLI would.

import { runTool } from "../../src/features/tool.js";
import { Repository } from "../../src/platform/git/repository.js";
import { toMarkdown } from "../../src/platform/page/markdown.js";
import { readSettings } from "../../src/platform/support/settings.js";
import { Toolchain } from "../../src/platform/toolchain.js";
import { toolNamed } from "../../src/tools/registry.js";
import { freshHome } from "./folders.js";

export const settings = { ...readSettings(), home: freshHome() };
export const toolchain = new Toolchain({ ...settings, local: true });

/** `input` is C#, a report, or nothing. The result is the evidence, with its `comment`. */
export async function useTool(name, input, { repo, ...options } = {}, overrides = {}) {
  const tool = toolNamed(name);
  const repository = repo && (await Repository.open(repo));
  const project = repo && { open: async () => repository, current: "HEAD", folder: repo };
  const report = { title: "", body: "", ...(typeof input === "string" ? { code: input } : input) };
  const context = { toolchain, settings, allowedPackages: settings.allowedPackages, project, progress() {} };
  try {
    const evidence = tool.output.parse(await runTool(tool, report, options, { ...context, ...overrides }));
    return { ...evidence, comment: toMarkdown(tool.page(evidence)) };
  } finally {
    await repository?.close();
  }
}
