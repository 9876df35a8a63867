import { runWarm } from "./warm/client.js";
import { SERVE } from "./warm/protocol.js";

/** Returns the exit code. Modules are loaded as late as can be, since a warm call needs none of them. */
export async function main(argv: string[]): Promise<number> {
  if (argv[0] === SERVE) return (await import("./warm/server.js")).serveWarm().then(() => 0);
  const isRepro = argv[0] === "repro" && !argv.some((word) => word === "--help" || word === "-h");
  const code = isRepro ? await runWarm(argv) : undefined;
  if (code !== undefined) return code;
  const early = isRepro ? await (await import("./head-start.js")).takeHeadStart() : undefined;
  try {
    return await (await import("./program.js")).runProgram(argv);
  } finally {
    await early?.close();
  }
}
