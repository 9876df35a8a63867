// Who does the sandbox work of the bot's jobs.
import type { Toolchain } from "../dotnet/toolchain.js";
import type { ToolContext } from "../skills/tool.js";
import type { Job } from "../store/jobs.js";
import type { Settings } from "../support/settings.js";
import type { Log } from "./queue.js";

export interface Runner {
  name: string;
  platform: string;
  runtimes: string[];
}

export interface Workforce {
  /** How many jobs may have sandbox work under way. */
  capacity(): number;
  /** The other processes that take work. None where this one does it all. */
  runners(): Promise<Runner[]>;
  dispatchFor(job: Job): ToolContext["dispatch"];
  close(): Promise<void>;
}

export function openWorkforce(settings: Settings, _toolchain: Toolchain, _log: Log): Workforce {
  return {
    capacity: () => settings.jobs,
    runners: async () => [],
    dispatchFor: () => undefined,
    close: async () => {},
  };
}
