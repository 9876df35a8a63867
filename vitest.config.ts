import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Files that install or serve are short and slow. Started last, they would run on alone. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => /test\/app\/(cli\/install|github\/|action\/)/.test(moduleId);
    const sorted = await super.sort(files);
    const [slow, others] = [sorted.filter(isSlow), sorted.filter((file) => !isSlow(file))];
    // Those that serve mostly wait, so each starts beside one that works.
    return others.flatMap((file) => [...slow.splice(0, 1), file]).concat(slow);
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/helpers/scratch.ts",
    // Only a stuck test may reach this. Four workers can share two cores, and a test may need ten real builds.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // A worker keeps its modules and its warm compiler from file to file. The compiler ends with the worker.
    isolate: false,
    // Tests of the background process turn it on for themselves.
    env: { REPROBOT_KEEP_WARM: "0" },
    maxWorkers: Math.max(4, Math.floor(availableParallelism() / 2)),
    sequence: { sequencer: SlowFirst },
  },
});
