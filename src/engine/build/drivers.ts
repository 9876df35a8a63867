// What each way of starting a workload needs.
import type { Driver } from "../model.js";

interface DriverNeeds {
  /** Files under `dotnet/guest` that are compiled with the workload. */
  sources: string[];
  /** False where the build is the result. */
  executes: boolean;
}

export const DRIVERS: Record<Driver, DriverNeeds> = {
  console: { sources: [], executes: true },
  tests: { sources: ["TestRunner.cs"], executes: true },
  build: { sources: [], executes: false },
};
