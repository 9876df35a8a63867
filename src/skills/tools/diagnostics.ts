import type { Tool } from "../tool.js";

export const diagnosticsTools: Tool[] = [];
