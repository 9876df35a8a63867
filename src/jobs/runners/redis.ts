import { Redis } from "ioredis";
import { InputError } from "../../platform/support/errors.js";
import type { Log } from "../queue.js";

/** A connection that keeps reconnecting, and queues its commands meanwhile. */
export function connect(url: string, log: Log): Redis {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw new InputError("bad-setting", "REDIS_URL must be a redis:// or rediss:// address.");
  const redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: (tries) => Math.min(100 * tries, 2000) });
  let said = "";
  // Only the message is logged, because the error object holds the password.
  redis.on("error", ({ message }: Error) => {
    if (message !== said) log.error({ cause: message }, "Redis cannot be reached");
    said = message;
  });
  redis.on("ready", () => {
    said = "";
  });
  return redis;
}
