import type { Tool } from "../tool.js";
import { disasmTool } from "./disasm.js";
import { dumpTool } from "./dump.js";
import { logTool } from "./log.js";
import { superpmiTool } from "./superpmi.js";

export const diagnosticsTools: Tool[] = [logTool, disasmTool, dumpTool, superpmiTool];
