// Everything that the server answers besides webhooks.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Probot } from "probot";
import type { Bot } from "../github/bot.js";
import { isOperator, isSigned, signedQuery } from "./access.js";
import { serveDownloads } from "./downloads.js";
import { Health } from "./health.js";
import { metricsOf } from "./metrics.js";
import { jobPage, statusPage } from "./pages.js";

type Reply = [status: number, body: string, headers?: OutgoingHttpHeaders];

const COMMON = { "content-type": "text/plain", "cache-control": "no-store", "x-content-type-options": "nosniff" };
const PAGE = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  "referrer-policy": "no-referrer",
};

/** A handler for Probot's server. */
export function webRoutes(
  probot: Probot,
  bot: Bot,
): (request: IncomingMessage, response: ServerResponse) => Promise<boolean> {
  const downloads = serveDownloads(bot.settings, probot.log);
  const health = new Health(bot);
  const metrics = metricsOf(probot, bot, health);

  async function replyTo(path: string, query: URLSearchParams, authorization?: string): Promise<Reply | undefined> {
    if (path === "/metrics") return [200, await metrics.metrics(), { "content-type": metrics.contentType }];
    if (path !== "/healthz") return pageAt(bot, path, query, authorization);
    const state = await health.check();
    return [state.ok ? 200 : 503, JSON.stringify(state), { "content-type": "application/json" }];
  }

  return async (request, response) => {
    // Probot's line for a request has its address and headers, where a signature or the operator's token may be.
    if ("log" in response) Object(response.log).level = "silent";
    if (request.method !== "GET" && request.method !== "HEAD") return false;
    const [path = "", query] = (request.url ?? "").split("?");
    const reply = await replyTo(path, new URLSearchParams(query), request.headers.authorization);
    if (reply) response.writeHead(reply[0], { ...COMMON, ...reply[2] }).end(reply[1]);
    return reply !== undefined || downloads(request, response);
  };
}

function pageAt(bot: Bot, path: string, query: URLSearchParams, authorization?: string): Reply | undefined {
  const id = /^\/jobs\/(\d{1,15})$/.exec(path)?.[1];
  if (path !== "/status" && !id) return undefined;
  const { operatorToken: token, keepDays: days } = bot.settings;
  if (!token) return [403, "This page is closed. The operator opens it by setting REPROBOT_OPERATOR_TOKEN.\n"];
  const job = id ? bot.jobs.get(Number(id)) : undefined;
  if (job && isSigned(token, job, query)) return [200, jobPage(job), PAGE];
  if (!isOperator(token, authorization)) {
    const asks = { "www-authenticate": 'Basic realm="Reprobot"' };
    return [401, "Give the operator's token as the password, or open a signed link that has not run out.\n", asks];
  }
  if (!id) return [200, statusPage(bot, query), PAGE];
  if (!job) return [404, "There is no such job.\n"];
  return [200, jobPage(job, { query: signedQuery(token, job, Date.now() + days * 86_400_000), days }), PAGE];
}
