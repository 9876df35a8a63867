// Weighs several signals about each candidate into probabilities. The weights are shared by all candidates,
// so a few hundred examples fit them, and a label that was never seen still gets a score.
import { yieldToEventLoop } from "../../../platform/support/pace.js";

const STEPS = 120;
const RATE = 0.2;

export interface Contest {
  /** A row of signals for each candidate. */
  signals: number[][];
  /** The right candidate, or -1 when it is none of them. */
  winner: number;
}

export function weigh(signals: number[], weights: number[]): number {
  let sum = 0;
  for (let index = 0; index < signals.length; index++) sum += (signals[index] as number) * (weights[index] as number);
  return sum;
}

/** The last weight is the score of "none of these". */
export function probabilities(signals: number[][], weights: number[]): number[] {
  const scores = [...signals.map((row) => weigh(row, weights)), weights.at(-1) ?? 0];
  const top = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - top));
  const total = odds.reduce((sum, value) => sum + value);
  return odds.map((value) => value / total);
}

/** Maximum likelihood by Adam, drawn towards `prior`, which is all that there is with no examples. */
export async function fitBlend(contests: Contest[], prior: number[]): Promise<number[]> {
  const weights = [...prior];
  const [mean, variance] = [prior.map(() => 0), prior.map(() => 0)];
  for (let step = 1; step <= STEPS && contests.length > 0; step++) {
    const gradient = weights.map((weight, index) => weight - (prior[index] ?? 0));
    for (const { signals, winner } of contests) {
      const chances = probabilities(signals, weights);
      for (const [candidate, row] of signals.entries()) {
        const error = (chances[candidate] ?? 0) - Number(candidate === winner);
        for (let index = 0; index < row.length; index++) (gradient[index] as number) += error * (row[index] as number);
      }
      (gradient[weights.length - 1] as number) += (chances.at(-1) ?? 0) - Number(winner < 0);
      await yieldToEventLoop();
    }
    for (const [index, slope] of gradient.entries()) {
      mean[index] = 0.9 * (mean[index] ?? 0) + 0.1 * slope;
      variance[index] = 0.99 * (variance[index] ?? 0) + 0.01 * slope ** 2;
      const [pace, spread] = [mean[index] / (1 - 0.9 ** step), variance[index] / (1 - 0.99 ** step)];
      (weights[index] as number) -= (RATE * (1 - step / STEPS) * pace) / (Math.sqrt(spread) + 1e-8);
    }
  }
  return weights;
}
