#!/usr/bin/env node
import { existsSync } from "node:fs";

const built = new URL("../dist/app/bundle/main.js", import.meta.url);
if (existsSync(built)) {
  process.exitCode = await (await import(built)).main(process.argv.slice(2));
} else {
  console.error("error: Reprobot is not built. Run `npm ci` in its folder.");
  process.exitCode = 1;
}
