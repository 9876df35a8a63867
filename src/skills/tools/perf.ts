import type { Tool } from "../tool.js";

export const perfTools: Tool[] = [];
