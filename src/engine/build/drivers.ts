// What each way of starting a workload needs.
import type { Driver } from "../model.js";

interface DriverNeeds {
  /** Files under `dotnet/guest` that are compiled with the workload. */
  sources: string[];
  /** A start-up hook under `dotnet/guest` that drives it. */
  hook?: string;
  /** False where the build is the result. */
  executes: boolean;
}

export const DRIVERS: Record<Driver, DriverNeeds> = {
  console: { sources: [], executes: true },
  tests: { sources: ["TestRunner.cs"], executes: true },
  web: { sources: [], executes: true, hook: "WebHook.cs" },
  build: { sources: [], executes: false },
};
