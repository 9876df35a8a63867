// Runs a registered tool in this process, as the CLI would.
import { Repository } from "../../src/checkout/repository.js";
import { Toolchain } from "../../src/dotnet/toolchain.js";
import { toMarkdown } from "../../src/render/markdown.js";
import { toolNamed } from "../../src/skills/registry.js";
import { runTool } from "../../src/skills/tool.js";
import { readSettings } from "../../src/support/settings.js";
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
