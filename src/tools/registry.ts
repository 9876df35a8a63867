// Every tool and every condition that a workflow may name.

import { bisectTool } from "../features/bisect/index.js";
import { disasmTool } from "../features/diagnostics/disasm-tool.js";
import { dumpTool } from "../features/diagnostics/dump-tool.js";
import { logTool } from "../features/diagnostics/index.js";
import { superpmiTool } from "../features/diagnostics/superpmi-tool.js";
import { perfTool } from "../features/perf/index.js";
import { apiChangesTool } from "../features/proposal/api-changes-tool.js";
import { proposeTool, studyTask } from "../features/proposal/index.js";
import { isReferenceSource } from "../features/proposal/pull/reference-files.js";
import { reproTool } from "../features/repro/index.js";
import type { Task, Tool } from "../features/tool.js";
import { stuckTask, triageTool } from "../features/triage/index.js";
import { readDocument } from "../report/document.js";
import { isBugReport } from "../report/kind.js";
import type { Report } from "../report/report.js";
import { scriptTask } from "./script.js";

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
