// Runs a program under observation. The run, the dump and the reading of the logs all happen in one sandbox.
import * as z from "zod";
import { compileHelper, guestSource } from "../../engine/build/helpers.js";
import type { Context } from "../../engine/context.js";
import { type Execution, executionSchema } from "../../engine/observation.js";
import { mountedFramework } from "../../platform/runtimes/host-command.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { MIB, type SandboxSpec } from "../../platform/sandbox/spec.js";
import { clip } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { inspectorFiles } from "./inspector.js";
import type { Runnable, Watch } from "./subject.js";

// These paths must match those in observe.sh.
const OWN = "/work/.reprobot";
const OUT = ".reprobot/out";
const DUMPS = "/tmp/.dumps";
/** Files that the program writes here are copied out of the sandbox. */
export const LOGS = `${OWN}/logs`;

const MAX_LOG_BYTES = 32 * MIB;
const MAX_KEPT_DUMP = 512 * MIB;
const TIME_TO_READ_MS = 240_000;
const SCRIPT = "/reprobot/observe.sh";
const PROBE = "/reprobot/Reprobot.Probe.dll";
const DUMP_KINDS = { heap: { option: "--withheap", number: "2" }, stacks: { option: "--normal", number: "1" } };

export type InspectorJob = "dump" | "stress-log" | "eventpipe" | "clr-log";

export interface WatchPlan {
  env?: Record<string, string>;
  /** Takes a dump of this kind at a crash, a hang or the exit. */
  dump?: keyof typeof DUMP_KINDS;
  keepDump?: boolean;
  jobs?: InspectorJob[];
  timeMs?: number;
  diskBytes?: number;
  /** The program is stopped once its logs and output pass this. */
  logBytes?: number;
}

export interface WatchedRun {
  execution: Execution;
  /** What a job of the inspector found, or why it found nothing. The program could have forged either. */
  read<T>(job: InspectorJob, schema: z.ZodType<T>): T | { problem: string };
  files: Map<string, Buffer>;
}

export const runSchema = executionSchema.pick({ outcome: true, output: true, exception: true, detail: true });
export type RunFacts = z.infer<typeof runSchema>;

export async function observe(
  subject: Runnable,
  runtime: Runtime,
  plan: WatchPlan,
  { toolchain, progress }: Context,
): Promise<WatchedRun> {
  const { jobs = [], dump, timeMs = subject.timeMs, logBytes = MAX_LOG_BYTES } = plan;
  const [inspector, probe] = await Promise.all([
    jobs.length > 0 ? inspectorFiles(toolchain, progress) : undefined,
    compileHelper(toolchain, runtime, {
      name: "Reprobot.Probe",
      files: ["probe/StartupHook.cs", "probe/Methods.cs"],
      library: true,
    }),
  ]);
  const options = [timeMs, logBytes / 1024, dump ? DUMP_KINDS[dump].option : "none", mountedFramework(runtime)];
  const observer = ["sh", SCRIPT, ...options, jobs.join(" "), plan.keepDump ? MAX_KEPT_DUMP / 1024 : 0].map(String);
  const out = new Map<string, Buffer>();
  let breached = false;

  const runner: Watch["runner"] = async (spec, signal) => {
    const watched: SandboxSpec = {
      ...spec,
      command: [...observer, ...spec.command],
      mounts: [...(spec.mounts ?? []), ...(inspector?.mounts ?? [])],
      files: { ...spec.files, ...inspector?.files, [SCRIPT]: guestSource("observe.sh"), [PROBE]: probe.assembly },
      collect: { paths: [...(spec.collect?.paths ?? []), OUT], maxBytes: 320 * MIB, maxFiles: 200 },
      limits: {
        ...spec.limits,
        timeMs: timeMs + TIME_TO_READ_MS,
        diskBytes: Math.max(spec.limits.diskBytes, plan.diskBytes ?? spec.limits.memoryBytes),
      },
    };
    const { collected = new Map(), ...result } = await toolchain.pool.run(watched, signal);
    for (const [name, { content }] of collected) if (name.startsWith(OUT)) out.set(name.slice(OUT.length + 1), content);
    breached = result.breach !== undefined;
    const stopped = (["timeout", "output-limit"] as const).find((why) => `${out.get("stopped")}`.trim() === why);
    const others = new Map([...collected].filter(([name]) => !name.startsWith(OUT)));
    const [stdout, stderr] = [withoutCreatedump(result.stdout), withoutCreatedump(result.stderr)];
    return { ...result, stdout, stderr, breach: result.breach ?? stopped, collected: others.size ? others : undefined };
  };
  const env = { REPROBOT_PID: `${OWN}/pid`, ...(dump && dumpVariables(dump, runtime)), ...plan.env };
  const execution = await subject.run(runtime, { env, hook: PROBE, runner });

  function read<T>(job: InspectorJob, schema: z.ZodType<T>): T | { problem: string } {
    if (breached) return { problem: `the sandbox stopped the run (${execution.outcome})` };
    const found = z.union([z.object({ problem: z.string() }), schema]).safeParse(parse(out.get(`${job}.json`)));
    return found.data ?? { problem: "its reader did not finish" };
  }
  const files = [...out].flatMap(([name, content]) =>
    /^files\/\w[\w.-]{0,60}$/.test(name) && content.length > 0 ? [[name.slice("files/".length), content] as const] : [],
  );
  return { execution, read, files: new Map(files) };
}

/** How a run ended, for the evidence. */
export function runOf({ outcome, output, exception, detail }: Execution): RunFacts {
  return { outcome, output: clip(output, 8000), exception, detail };
}

function dumpVariables(kind: keyof typeof DUMP_KINDS, runtime: Runtime): Record<string, string> {
  const { option, number } = DUMP_KINDS[kind];
  return {
    DOTNET_DbgEnableMiniDump: "1",
    DOTNET_DbgMiniDumpType: number,
    DOTNET_DbgMiniDumpName: `${DUMPS}/crash.${majorOf(runtime.version) < 5 ? "%d" : "%p"}`,
    REPROBOT_AT_EXIT: `>/dev/null 2>&1 ${mountedFramework(runtime)}/createdump ${option} -f ${DUMPS}/exit`,
  };
}

function withoutCreatedump(text: string): string {
  return text.replace(
    /^(\[createdump\] |Writing minidump|Written \d+ bytes|Gathering state|Dump successfully).*\n/gm,
    "",
  );
}

function parse(content: Buffer | undefined): unknown {
  try {
    return content && content.length < 16 * MIB ? JSON.parse(content.toString()) : undefined;
  } catch {
    return undefined;
  }
}
