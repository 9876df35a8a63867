// The options that a model may give a tool, in a skill or over MCP: those of a comment command, without `publish`.
import * as z from "zod";
import type { Tool } from "../features/tool.js";
import { flagsOf } from "./flags.js";

export function offeredOptions(tool: Tool): Record<string, z.ZodType> {
  return Object.fromEntries(
    flagsOf(tool)
      .filter(({ local, option }) => !local && option !== "publish")
      .map(({ option, name, description }) => {
        const schema: z.ZodType = tool.input.shape[option];
        return [option, z.optional(schema).describe(name.startsWith("no-") ? `False: ${description}` : description)];
      }),
  );
}
