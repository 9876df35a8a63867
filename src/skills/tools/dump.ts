import { type DumpOptions, dump, dumpOptionsSchema } from "../../diagnostics/dump.js";
import { type DumpEvidence, dumpEvidenceSchema } from "../../diagnostics/dump-evidence.js";
import { dumpPage } from "../../render/dump-page.js";
import type { Tool } from "../tool.js";

export const dumpTool: Tool<DumpOptions, DumpEvidence> = {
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
