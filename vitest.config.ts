import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Each file runs its own compiler and fills the cores with sandboxes, but many also wait out GitHub's pace.
    maxWorkers: Math.max(3, Math.floor(availableParallelism() / 2)),
  },
});
