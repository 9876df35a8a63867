import type { Tool } from "../tool.js";
import {
  type DisasmEvidence,
  type DisasmOptions,
  disasm,
  disasmEvidenceSchema,
  disasmOptionsSchema,
} from "./disasm.js";
import { disasmPage } from "./disasm-page.js";

export const disasmTool: Tool<DisasmOptions, DisasmEvidence> = {
  name: "disasm",
  description: "Show the JIT's machine code for methods, and how it differs between runtimes",
  input: disasmOptionsSchema,
  output: disasmEvidenceSchema,
  usesProject: true,
  lengthy: true,
  run: disasm,
  page: disasmPage,
  isNews: ({ status }) => status === "ran",
};
