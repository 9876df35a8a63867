// Who does the sandbox work of the bot's jobs: this process, or runners.

import type { TaskContext } from "../../features/tool.js";
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import type { Settings } from "../../platform/support/settings.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { Runner } from "./protocol.js";

/** What a runner is told of the job that a task is for. */
export interface TaskInfo {
  job: number;
  priority: number;
  /** Names the job's repository in a runner's cache. */
  projectKey?: string;
}

export interface RunnerPool {
  /** How many jobs may have sandbox work under way. */
  capacity(): number;
  runners(): Runner[];
  dispatchFor(info: TaskInfo): TaskContext["dispatch"];
  /** Has the runners drop what they keep of a repository. */
  forget(projectKey: string): void;
  close(): Promise<void>;
}

export function describeMachine(settings: Settings, { catalogue }: Toolchain): Omit<Runner, "id" | "name"> {
  const privateBuilds = Object.keys(settings.privateBuilds);
  return { platform: PLATFORM, runtimes: catalogue.installed(), privateBuilds, slots: settings.jobs };
}

export function localRunners(settings: Settings, toolchain: Toolchain): RunnerPool {
  return {
    capacity: () => settings.jobs,
    runners: () => [{ ...describeMachine(settings, toolchain), id: "local", name: "this process" }],
    dispatchFor: () => undefined,
    forget: () => {},
    close: async () => {},
  };
}
