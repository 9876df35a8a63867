// Which logs a runtime offers, and the variables that turn them on. The runtime reads all numbers as hexadecimal.
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { majorOf } from "../../platform/support/versions.js";
import { keywordsOf, type Selection } from "./facilities.js";
import { LOGS } from "./observe.js";

export const SOURCES = ["clr-log", "stress-log", "eventpipe"] as const;
export type LogSource = (typeof SOURCES)[number];

const PROVIDER = "Microsoft-Windows-DotNETRuntime";

function hasLogFacility({ build }: Runtime): boolean {
  return build !== undefined && build.flavor !== "Release";
}

/** The StressLog is turned on for a Checked build too, in case its LOG facility writes nothing. */
export function sourcesFor(runtime: Runtime, { topics }: Selection): LogSource[] {
  return SOURCES.filter(
    (source) => (source !== "clr-log" || hasLogFacility(runtime)) && (source !== "eventpipe" || topics.length > 0),
  );
}

export function logVariables(runtime: Runtime, selection: Selection): Record<string, string> {
  const { mask, secondMask, level, topics } = selection;
  const hex = (value: number): string => value.toString(16).toUpperCase();
  const sources = sourcesFor(runtime, selection);
  const major = majorOf(runtime.version);
  // A method's tier comes only with the verbose events.
  const verbosity = topics.includes("jit") ? 5 : 4;
  const variables = {
    LogFacility: hex(mask),
    LogLevel: hex(level),
    ...(sources.includes("clr-log") && {
      LogEnable: "1",
      ...(secondMask > 0 && { LogFacility2: hex(secondMask) }),
      LogToFile: "1",
      LogFile: `${LOGS}/clr.log`,
      LogWithPid: "1",
      LogFlushFile: "1",
      LogToConsole: "0",
    }),
    StressLog: "1",
    StressLogSize: hex(4 * MIB),
    TotalStressLogSize: hex(16 * MIB),
    ...(sources.includes("eventpipe") && {
      EnableEventPipe: "1",
      EventPipeConfig: `${PROVIDER}:0x${hex(keywordsOf(topics))}:${verbosity}`,
      EventPipeOutputPath: `${LOGS}/trace${major < 6 ? "" : ".{pid}"}.nettrace`,
      // Events are streamed to the file, or a hang would leave them in memory.
      EventPipeOutputStreaming: "1",
    }),
  };
  const prefix = major < 6 ? "COMPlus_" : "DOTNET_";
  return Object.fromEntries(Object.entries(variables).map(([name, value]) => [prefix + name, value]));
}
