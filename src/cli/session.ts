import { Toolchain } from "../dotnet/toolchain.js";
import type { ToolContext } from "../skills/tool.js";
import { readSettings } from "../support/settings.js";
import { progress } from "./terminal.js";

/** Gives `work` a toolchain, and leaves none of its processes behind. */
export async function withTools<T>(work: (context: ToolContext) => Promise<T>): Promise<T> {
  const settings = readSettings();
  const toolchain = new Toolchain({ ...settings, progress });
  try {
    return await work({ toolchain, allowedPackages: settings.allowedPackages, progress });
  } finally {
    await toolchain.close();
  }
}
