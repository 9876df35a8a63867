// When sweeps are due.
import { Cron } from "croner";

function cron(pattern: string): Cron {
  return new Cron(pattern, { timezone: "UTC", mode: "5-part" });
}

export function isSchedule(pattern: string): boolean {
  try {
    return cron(pattern).nextRun() !== null;
  } catch {
    return false;
  }
}

/** The first scheduled time in (`after`, `now`]. Several missed times lead to only one sweep. */
export function dueAt(schedule: string[], after: number, now: number): number | undefined {
  const times = schedule.flatMap((pattern) => cron(pattern).nextRun(new Date(after))?.getTime() ?? []);
  return times.filter((time) => time <= now).sort((a, b) => a - b)[0];
}
