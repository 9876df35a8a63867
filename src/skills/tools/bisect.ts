import type { Tool } from "../tool.js";

export const bisectTools: Tool[] = [];
