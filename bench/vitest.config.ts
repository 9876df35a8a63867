// These benchmarks drive the built bot with the tests' stand-in for GitHub, so Vitest loads them.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["bench/lib/*.run.ts"],
    globalSetup: "test/helpers/scratch.ts",
    testTimeout: 1_800_000,
    disableConsoleIntercept: true,
  },
});
