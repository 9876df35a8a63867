import type { Probot } from "probot";
import { Bot } from "./github/bot.js";

/** The Probot app, for those who run it with Probot's own tools. `reprobot serve` also stops it cleanly. */
export default function reprobot(probot: Probot): void {
  new Bot(probot).start();
}
