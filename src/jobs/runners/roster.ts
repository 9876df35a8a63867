// The list of live runners. Each renews its entry every second, and Redis expires the entry of one that stops.
import type { Redis } from "ioredis";
import { ROSTER, type Runner, runnerSchema, SILENCE_MS } from "./protocol.js";

const keyOf = (id: string): string => `${ROSTER}:${id}`;

export async function announce(redis: Redis, runner: Runner): Promise<void> {
  await redis.multi().set(keyOf(runner.id), JSON.stringify(runner), "PX", SILENCE_MS).sadd(ROSTER, runner.id).exec();
}

export async function withdraw(redis: Redis, id: string): Promise<void> {
  await redis.del(keyOf(id));
}

/** Each runner that has gone is listed as `departed` by one call only. */
export async function readRoster(redis: Redis): Promise<{ present: Runner[]; departed: string[] }> {
  const ids = await redis.smembers(ROSTER);
  const texts = ids.length > 0 ? await redis.mget(ids.map(keyOf)) : [];
  const departed = ids.filter((_, index) => !texts[index]);
  if (departed.length > 0) await redis.srem(ROSTER, departed);
  return {
    present: texts.flatMap((text) => (text ? (runnerSchema.safeParse(JSON.parse(text)).data ?? []) : [])),
    departed,
  };
}
