import type { ApplicationFunctionOptions, Probot } from "probot";
import { Bot } from "./github/bot.js";
import { serveDownloads } from "./github/downloads.js";
import { readSettings } from "./support/settings.js";

/** The Probot app, for those who run it with Probot's own tools. `reprobot serve` also stops it cleanly. */
export default function reprobot(probot: Probot, options?: Partial<ApplicationFunctionOptions>): void {
  options?.addHandler?.(serveDownloads(readSettings(), probot.log));
  new Bot(probot).start();
}
