import { dropHeadStart, takeHeadStart } from "./head-start.js";

/** Returns the exit code. */
export async function main(argv: string[]): Promise<number> {
  if (argv[0] === "repro" && !argv.some((word) => word === "--help" || word === "-h")) await takeHeadStart();
  try {
    return await (await import("./program.js")).runProgram(argv);
  } finally {
    await dropHeadStart();
  }
}
