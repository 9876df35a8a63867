// Every feature, and with them every tool, task and condition that a workflow may name.
import { bisectFeature } from "../features/bisect/index.js";
import { diagnosticsFeature } from "../features/diagnostics/index.js";
import { explainFeature } from "../features/explain/index.js";
import { perfFeature } from "../features/perf/index.js";
import { proposalFeature } from "../features/proposal/index.js";
import { reproFeature } from "../features/repro/index.js";
import { testFeature } from "../features/test/index.js";
import type { Feature, Task, Tool } from "../features/tool.js";
import { type TriageContext, triageFeature } from "../features/triage/index.js";
import { verifyFeature } from "../features/verify/index.js";
import type { Report } from "../report/report.js";
import { scriptTask } from "./script.js";

const FEATURES: Feature[] = [
  reproFeature,
  triageFeature,
  verifyFeature,
  explainFeature,
  testFeature,
  proposalFeature,
  perfFeature,
  bisectFeature,
  diagnosticsFeature,
];

/** The sections of `.github/reprobot.yml` that features own. */
export const FEATURE_CONFIG = {
  ...reproFeature.config,
  ...triageFeature.config,
  ...verifyFeature.config,
  ...explainFeature.config,
  ...testFeature.config,
  ...proposalFeature.config,
  ...bisectFeature.config,
};

/** All that any tool may need. Triage needs the most: the repository's history. */
export type ToolContext = TriageContext;

export const TOOLS: Tool[] = FEATURES.flatMap(({ tools }) => tools);

/** Every tool, with no default options. A model that is started from the command line may run all of them. */
export const ALL_TOOLS: Record<string, object> = Object.fromEntries(TOOLS.map(({ name }) => [name, {}]));

export const CONDITIONS: Record<string, (report: Report) => boolean> = Object.assign(
  {},
  ...FEATURES.map(({ conditions }) => conditions),
);

export function toolNamed(name: string): Tool {
  const tool = TOOLS.find((other) => other.name === name);
  if (!tool) throw new Error(`There is no tool called ${name}.`);
  return tool;
}

const TASKS: Task[] = [scriptTask, ...FEATURES.flatMap(({ tasks = [] }) => tasks)];

export function taskNamed(name: string): Task {
  return TASKS.find((task) => task.name === name) ?? toolNamed(name);
}
