import {
  type DisasmEvidence,
  type DisasmOptions,
  disasm,
  disasmEvidenceSchema,
  disasmOptionsSchema,
} from "../../diagnostics/disasm.js";
import { disasmPage } from "../../render/disasm-page.js";
import type { Tool } from "../tool.js";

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
