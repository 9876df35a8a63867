import { once } from "node:events";
import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { Probot } from "probot";
import { InputError } from "../../../platform/support/errors.js";
import { readSettings } from "../../../platform/support/settings.js";
import type { Bot } from "../../github/bot.js";

const GRACE_MS = 8000;

export function register(program: Command): void {
  program
    .command("serve")
    .description(
      "Run the GitHub App. It takes Probot's variables: APP_ID, PRIVATE_KEY, WEBHOOK_SECRET, PORT and the rest",
    )
    .action(serve);
}

async function serve(): Promise<void> {
  if (existsSync(".env")) process.loadEnvFile();
  if (!process.env.APP_ID) (await import("../registration.js")).prepareRegistration(readSettings().publicUrl);
  // Probot must not see REDIS_URL, or it would move its request throttling into Redis.
  const { REDIS_URL: _, ...env } = process.env;
  // Without a secret, Probot falls back on a default that everyone knows.
  if (env.APP_ID && !env.WEBHOOK_SECRET) {
    throw new InputError(
      "no-secret",
      "WEBHOOK_SECRET is not set, so anyone could forge a webhook.",
      "Set it to the secret in the app's settings on GitHub.",
    );
  }
  const [{ run }, { Bot }, { webRoutes }] = await Promise.all([
    import("probot"),
    import("../../github/bot.js"),
    import("../../web/routes.js"),
  ]);
  // The data folder is checked first, because Probot would bury such an error in its log.
  if (env.APP_ID) await checkHome(readSettings().home);
  let bot: Bot | undefined;
  const server = await run(
    async (probot, { addHandler }) => {
      await skipEventClients(probot);
      bot = new Bot(probot);
      addHandler(webRoutes(probot, bot));
    },
    { env },
  );
  // Jobs start only once the server listens, so a server whose port is taken begins none.
  bot?.start();
  // Probot's own SIGINT handler would exit without waiting for the jobs to stop.
  process.removeAllListeners("SIGINT");
  await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  // A job that waits for GitHub cannot be interrupted. It is on disk, and runs again at the next start.
  setTimeout(() => process.exit(0), GRACE_MS);
  await server.stop();
  await bot?.stop();
  // Octokit's throttling keeps timers running.
  process.exit(0);
}

async function checkHome(home: string): Promise<void> {
  const unlock = (await import("../../../platform/store/home-lock.js")).lockHome(home);
  (await import("../../../platform/store/database.js")).openDatabase(home).close();
  unlock();
}

/**
 * Probot makes an Octokit for each listener of each webhook, which is slow. Our listeners use none, so they share one.
 */
async function skipEventClients(probot: Probot): Promise<void> {
  const octokit = await probot.auth();
  const auth = octokit.auth;
  octokit.auth = async (options, ...rest) =>
    Object(options).type === "event-octokit" ? octokit : auth(options, ...rest);
}
