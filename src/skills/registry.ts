// Every tool and every condition that a workflow may name.
import { readDocument } from "../issue/document.js";
import { isBugReport } from "../issue/kind.js";
import type { Report } from "../issue/report.js";
import { isReferenceSource } from "../proposal/pull/reference-files.js";
import type { Task, Tool } from "./tool.js";
import { apiChangesTool } from "./tools/api-changes.js";
import { bisectTool } from "./tools/bisect.js";
import { disasmTool } from "./tools/disasm.js";
import { dumpTool } from "./tools/dump.js";
import { logTool } from "./tools/log.js";
import { perfTool } from "./tools/perf.js";
import { proposeTool, studyTask } from "./tools/propose.js";
import { reproTool } from "./tools/repro.js";
import { scriptTask } from "./tools/script.js";
import { superpmiTool } from "./tools/superpmi.js";
import { stuckTask, triageTool } from "./tools/triage.js";

export const TOOLS: Tool[] = [
  reproTool,
  triageTool,
  proposeTool,
  apiChangesTool,
  perfTool,
  bisectTool,
  logTool,
  disasmTool,
  dumpTool,
  superpmiTool,
];

/** Each tool with no defaults: what the person at the command line may have a model run. */
export const ALL_TOOLS: Record<string, object> = Object.fromEntries(TOOLS.map(({ name }) => [name, {}]));

export const CONDITIONS: Record<string, (report: Report) => boolean> = {
  "is-bug-report": (report) => isBugReport(readDocument(report)),
  "changes-reference-source": ({ paths = [] }) => paths.some(isReferenceSource),
};

export function toolNamed(name: string): Tool {
  const tool = TOOLS.find((other) => other.name === name);
  if (!tool) throw new Error(`There is no tool called ${name}.`);
  return tool;
}

/** A runner does these too. They are parts of other work, and have no command. */
const PARTS: Task[] = [studyTask, stuckTask, scriptTask];

export function taskNamed(name: string): Task {
  return PARTS.find((part) => part.name === name) ?? toolNamed(name);
}
