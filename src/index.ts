import type { ApplicationFunctionOptions, Probot } from "probot";
import { Bot } from "./app/github/bot.js";
import { webRoutes } from "./app/web/routes.js";

/** The Probot app, for those who run it with Probot's own tools. `reprobot serve` also stops it cleanly. */
export default function reprobot(probot: Probot, options?: Partial<ApplicationFunctionOptions>): void {
  const bot = new Bot(probot);
  options?.addHandler?.(webRoutes(probot, bot));
  bot.start();
}
