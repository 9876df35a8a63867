import type { Feature, Task, Tool } from "../tool.js";
import type { StuckOptions } from "./automatic-dump.js";
import { dumpIfStuck, stuckOptionsSchema } from "./automatic-dump.js";
import {
  type DisasmEvidence,
  type DisasmOptions,
  disasm,
  disasmEvidenceSchema,
  disasmOptionsSchema,
} from "./disasm.js";
import { disasmPage } from "./disasm-page.js";
import { type DumpOptions, dump, dumpOptionsSchema } from "./dump.js";
import { type DumpEvidence, type DumpFindings, dumpEvidenceSchema, findingsSchema } from "./dump-evidence.js";
import { dumpPage } from "./dump-page.js";
import { type LogOptions, log, logOptionsSchema } from "./log.js";
import { type LogEvidence, logEvidenceSchema } from "./log-evidence.js";
import { logPage } from "./log-page.js";
import {
  type SuperpmiEvidence,
  type SuperpmiOptions,
  superpmi,
  superpmiEvidenceSchema,
  superpmiOptionsSchema,
} from "./superpmi.js";
import { superpmiPage } from "./superpmi-page.js";

export { stuckRun } from "./automatic-dump.js";
export { findingsSchema } from "./dump-evidence.js";
export { dumpFinding, dumpFolds } from "./dump-page.js";

const logTool: Tool<LogOptions, LogEvidence> = {
  name: "log",
  description:
    "Run C# or tests with the runtime's logs on, and sum up collections, compilations, loads, exceptions or threads",
  input: logOptionsSchema,
  output: logEvidenceSchema,
  usesProject: true,
  lengthy: true,
  run: log,
  page: logPage,
  isNews: ({ status }) => status === "ran",
};

const disasmTool: Tool<DisasmOptions, DisasmEvidence> = {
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

const dumpTool: Tool<DumpOptions, DumpEvidence> = {
  name: "dump",
  description: "Take a dump when C# or tests hang or crash, and show the stacks, the exception, deadlocks and the heap",
  input: dumpOptionsSchema,
  output: dumpEvidenceSchema,
  usesProject: true,
  lengthy: true,
  run: dump,
  page: dumpPage,
  isNews: ({ status }) => status === "ran",
};

const superpmiTool: Tool<SuperpmiOptions, SuperpmiEvidence> = {
  name: "superpmi",
  description:
    "Experimental: collect a program's compilations on a private build with SuperPMI, and replay or compare them",
  input: superpmiOptionsSchema,
  output: superpmiEvidenceSchema,
  lengthy: true,
  run: superpmi,
  page: superpmiPage,
  isNews: ({ status }) => status === "ran",
};

export const stuckTask: Task<StuckOptions, DumpFindings | null> = {
  name: "dump-if-stuck",
  input: stuckOptionsSchema,
  output: findingsSchema.nullable(),
  run: dumpIfStuck,
};

export const diagnosticsFeature = {
  tools: [logTool, disasmTool, dumpTool, superpmiTool],
  tasks: [stuckTask],
} satisfies Feature;
