// Bundles the CLI. Loading some hundred modules one by one would take a quarter of a short call.
import { rmSync } from "node:fs";
import { build } from "esbuild";

const outdir = "dist/app/bundle";
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: ["src/app/cli/main.ts"],
  outdir,
  bundle: true,
  splitting: true,
  // Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  format: "esm",
  platform: "node",
  // These load files of their own, or are rarely needed.
  external: [
    "probot",
    "better-sqlite3",
    "@octokit/rest",
    "ai",
    "@ai-sdk/*",
    "@modelcontextprotocol/sdk",
    "bullmq",
    "ioredis",
    "pino",
    "prom-client",
    "fflate",
  ],
  // The CommonJS dependencies require Node's modules.
  banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
});
