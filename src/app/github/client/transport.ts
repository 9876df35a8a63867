// One installation's way to GitHub: a time limit, the rate limits, and conditional reads.
import { LRUCache } from "lru-cache";

const TIME_LIMIT_MS = 30_000;
const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;
// Octokit keeps a second between writes, which is under the 80 a minute. It does not count the hour's.
const WRITES_AN_HOUR = 500;

/** Of those, the ones that only people with a role can spend. */
const RESERVED_WRITES = 100;
const files = new LRUCache<string, { etag: string; body: string }>({
  maxSize: 32_000_000,
  sizeCalculation: ({ body }) => body.length + 1,
});

export class Transport {
  private pausedUntil = 0;
  private writes: number[] = [];

  constructor(private readonly installationId: number) {}

  /** How long until there is a write to spare for someone with no role. */
  waitForOpenShare(): number {
    return Math.max(0, this.roomAt(WRITES_AN_HOUR - RESERVED_WRITES) - Date.now());
  }

  /** Counts writes that other processes made. They are estimates, so they never reach into the reserved share. */
  countEarlierWrites(times: number[]): void {
    this.writes = [...times.toSorted((a, b) => a - b).slice(RESERVED_WRITES - WRITES_AN_HOUR), ...this.writes];
  }

  private roomAt(most: number): number {
    this.writes = this.writes.filter((at) => at > Date.now() - HOUR_MS);
    return this.writes.length >= most ? (this.writes.at(-most) ?? 0) + HOUR_MS : 0;
  }

  /** `cancelled` ends a read. A write is seen through, so that the job knows what it has done. */
  async fetch(url: string, request: RequestInit, cancelled?: AbortSignal): Promise<Response> {
    const now = Date.now();
    const isWrite = request.method !== "GET";
    const roomAt = isWrite ? this.roomAt(WRITES_AN_HOUR) : 0;
    // Whoever goes on while they are limited may be banned.
    if (Math.max(this.pausedUntil, roomAt) > now) return limited(Math.max(this.pausedUntil, roomAt));
    if (isWrite) this.writes.push(now);

    // Every job reads the config, and a 304 costs nothing of the limit.
    const key = !isWrite && url.includes("/contents/") ? `${this.installationId} ${url}` : undefined;
    const known = key ? files.get(key) : undefined;
    const headers = new Headers(request.headers);
    if (known) headers.set("if-none-match", known.etag);
    const signal = AbortSignal.any([AbortSignal.timeout(TIME_LIMIT_MS), ...(cancelled && !isWrite ? [cancelled] : [])]);
    const response = await fetch(url, { ...request, headers, signal });
    // A write that failed used none of GitHub's limit, and an outage must not use up ours.
    if (isWrite && response.status >= 500) this.writes.pop();
    if (known && response.status === 304) return new Response(known.body, { headers: JSON_TYPE });
    const etag = response.headers.get("etag");
    if (key && etag && response.ok) files.set(key, { etag, body: await response.clone().text() });

    const waitMs = await waitAskedBy(response);
    if (waitMs === undefined) return response;
    this.pausedUntil = Date.now() + waitMs;
    return limited(this.pausedUntil);
  }
}

const JSON_TYPE = { "content-type": "application/json" };

async function waitAskedBy(response: Response): Promise<number | undefined> {
  const { status, headers } = response;
  if (status !== 403 && status !== 429) return undefined;
  const exhausted = headers.get("x-ratelimit-remaining") === "0";
  const stated = Number(headers.get("retry-after")) * 1000;
  if (status === 403 && !exhausted && !stated && !/rate limit/i.test(await response.clone().text())) return undefined;
  const untilReset = exhausted ? Number(headers.get("x-ratelimit-reset")) * 1000 - Date.now() : 0;
  return Math.max(1000, stated || untilReset || MINUTE_MS);
}

/** In a form that Octokit passes on. Of GitHub's own, it would sleep out some inside the job, for up to an hour. */
function limited(until: number): Response {
  const headers = { ...JSON_TYPE, "retry-after": `${Math.ceil((until - Date.now()) / 1000)}` };
  return new Response(JSON.stringify({ message: "Waiting for GitHub's rate limit" }), { status: 403, headers });
}

/** For the requests that belong to no installation. */
export function fetchInTime(url: string, request: RequestInit): Promise<Response> {
  return fetch(url, { ...request, signal: AbortSignal.timeout(TIME_LIMIT_MS) });
}
