import type { Tool } from "../tool.js";
import { type DumpOptions, dump, dumpOptionsSchema } from "./dump.js";
import { type DumpEvidence, dumpEvidenceSchema } from "./dump-evidence.js";
import { dumpPage } from "./dump-page.js";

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
