// Serves the files that diagnostics keep. The address is the only key, so nothing is listed.
import { createReadStream } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import type { Logger } from "probot";
import { FILES_ROUTE, findKept, removeExpired } from "../../platform/cache/kept-files.js";
import type { Settings } from "../../platform/support/settings.js";

const SWEEP_EVERY_MS = 3_600_000;

/** A handler for Probot's server. From now on, files past their time are removed too. */
export function serveDownloads(
  settings: Settings,
  log: Logger,
): (request: IncomingMessage, response: ServerResponse) => Promise<boolean> {
  const sweep = (): void => void removeExpired(settings).catch((err: unknown) => log.warn({ err }, "Old files stay"));
  setInterval(sweep, SWEEP_EVERY_MS).unref();
  sweep();
  return async ({ method, url = "" }, response) => {
    if (!url.startsWith(`${FILES_ROUTE}/`) || (method !== "GET" && method !== "HEAD")) return false;
    const address = url.slice(FILES_ROUTE.length + 1).replace(/\?.*/, "");
    const kept = await findKept(settings, address.replace(/%2b/gi, "+"));
    if (!kept) {
      response.writeHead(404, { "content-type": "text/plain" });
      response.end(`There is no such file. Files are kept for ${settings.keepDays} days.\n`);
      return true;
    }
    // A stranger's program may have written it, so no browser is to show it.
    response.writeHead(200, {
      "content-type": "application/octet-stream",
      "content-disposition": `attachment; filename="${path.basename(kept.file)}"`,
      "content-length": kept.bytes,
      "x-content-type-options": "nosniff",
      "x-robots-tag": "noindex",
      "cache-control": "private, no-store",
    });
    if (method === "HEAD") response.end();
    else await pipeline(createReadStream(kept.file), response).catch(() => response.destroy());
    return true;
  };
}
