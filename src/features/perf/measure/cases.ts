// Which of a benchmark's cases are measured.
import * as z from "zod";
import { unique } from "../../../platform/support/text.js";
import { matchesWildcard } from "../../../platform/support/wildcard.js";
import type { Benchmark } from "../benchmark.js";
import type { BenchmarkProcess } from "./process.js";

export async function listCases(runner: BenchmarkProcess): Promise<string[]> {
  return (
    await runner.ask(
      ["list"],
      z.object({
        cases: z.array(
          z
            .string()
            .max(400)
            .regex(/^[^\0]+$/),
        ),
      }),
    )
  ).cases;
}

/**
 * The cases in the order to measure them: the reported ones, or else one case of each method before a second of any.
 */
export function chooseCases(
  names: string[],
  { filters, reported = [] }: Pick<Benchmark, "filters" | "reported">,
): string[] {
  const allowed = names.filter((name) => filters.length === 0 || filters.some((filter) => matches(filter, name)));
  const keys = allowed.map(squash);
  const found = reported.map(squash).map((key) => allowed.filter((_, index) => keys[index] === key));
  // A reported case that matches none is matched by its method, since its arguments may be written differently.
  const lost = reported.filter((_, index) => found[index]?.length === 0).map(methodOf);
  const named = unique([...found.flat(), ...inTurns(allowed.filter((name) => lost.includes(methodOf(name))))]);
  return named.length > 0 ? named : inTurns(allowed);
}

function inTurns(chosen: string[]): string[] {
  const turns = new Map<string, number>();
  const numbered = chosen.map((name) => {
    const turn = turns.get(methodOf(name)) ?? 0;
    turns.set(methodOf(name), turn + 1);
    return { name, turn };
  });
  return numbered.sort((a, b) => a.turn - b.turn).map(({ name }) => name);
}

/** A case's name without its arguments. */
export function methodOf(name: string): string {
  return name.split("(", 1)[0] ?? name;
}

function squash(name: string): string {
  return name.slice(0, 280).replace(/[^\p{L}\p{N}-]/gu, "");
}

/** As BenchmarkDotNet's `--filter`: case is ignored, and the arguments may be left out. */
export function matches(filter: string, name: string): boolean {
  return [name, methodOf(name)].some((text) => matchesWildcard(filter.toLowerCase(), text.toLowerCase()));
}
