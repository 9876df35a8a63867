// Prometheus metrics. No label names a repository or a user, since anyone may read them.
import type { Probot } from "probot";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { POOLS } from "../../platform/store/jobs.js";
import type { Bot } from "../github/bot.js";
import type { Health } from "./health.js";

export function metricsOf(probot: Probot, { jobs, queue, runnerPool }: Bot, health: Health): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const metric = (name: string, help: string, ...labelNames: string[]) => {
    return { name: `reprobot_${name}`, help, labelNames, registers: [registry] };
  };
  function gauge(about: ReturnType<typeof metric>, read: (own: Gauge) => void): void {
    const own: Gauge = new Gauge({ ...about, collect: () => read(own) });
  }

  const webhooks = new Counter(metric("webhooks_total", "Webhooks with a valid signature", "event"));
  probot.onAny(({ name }) => webhooks.inc({ event: name }));
  const attempts = new Counter(metric("job_attempts_total", "Attempts at jobs, by how they ended", "kind", "outcome"));
  const buckets = [0.1, 0.5, 1, 2, 5, 15, 60, 300, 1800];
  const seconds = new Histogram({ ...metric("job_seconds", "The time of an attempt", "kind"), buckets });
  queue.observe(({ kind }, outcome, ms) => {
    attempts.inc({ kind, outcome });
    seconds.observe({ kind }, ms / 1000);
  });

  gauge(metric("jobs", "Jobs that are not finished", "pool", "state"), (own) => {
    for (const pool of POOLS)
      for (const state of ["queued", "running"] as const) own.set({ pool, state }, jobs.backlog(pool, state).count);
  });
  gauge(metric("oldest_queued_seconds", "The age of the oldest job that waits", "pool"), (own) => {
    for (const pool of POOLS)
      own.set({ pool }, (Date.now() - (jobs.backlog(pool, "queued").since ?? Date.now())) / 1000);
  });
  gauge(metric("runners", "Processes that take sandbox work"), (own) => own.set(runnerPool.runners().length));
  gauge(metric("runner_slots", "Jobs that they can do at once"), (own) => own.set(runnerPool.capacity()));
  gauge(metric("canary_ok", "Whether the last canary of /healthz passed"), (own) => own.set(Number(health.last?.ok)));
  return registry;
}
