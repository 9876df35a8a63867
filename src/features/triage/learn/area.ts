// Predicts an issue's area. A text classifier, similar issues, the APIs in the report and the areas' own names
// each give a signal; their weights are fitted on the newest issues, held out, which calibrates the scores.

import { yieldToEventLoop } from "../../../platform/support/pace.js";
import { quote } from "../../../platform/support/text.js";
import { type Bag, count } from "../../../report/words.js";
import type { ApiIndex } from "../api-index.js";
import { type ApiUse, apiUse, PLACES } from "../apis.js";
import { type AreaIssue, areaFeatures } from "./area-features.js";
import { AreaNames, spelledOut } from "./area-names.js";
import { type Neighbour, PRIOR, signalsOf } from "./area-signals.js";
import { type Contest, fitBlend, probabilities, weigh } from "./blend.js";
import { LinearModel } from "./linear.js";

export type { AreaIssue, Neighbour };

const COST = 0.4;
const FOCUS = 0.5;
const CANDIDATES = 24;
const HELD_OUT = 0.3;
const FEWEST_TO_LEARN = 30;
const MAX_HELD_OUT = 1200;

export interface AreaExample extends AreaIssue {
  label: string;
  createdAt?: number;
  /** The areas of the most similar issues from before a time. */
  neighbours(before: number | undefined): Neighbour[];
}

export interface AreaGuess {
  label: string;
  score: number;
  why: string;
}

const API_REASONS = {
  title: "the title names an API in",
  prose: "the text names an API in",
  code: "the code uses",
  frames: "the stack is in",
  paths: "it changes",
};

export class AreaModel {
  private weights = PRIOR;
  private text?: LinearModel;
  private recent: Bag = new Map();
  private readonly names: AreaNames;

  private constructor(
    private readonly labels: string[],
    private readonly apis: ApiIndex,
  ) {
    this.names = new AreaNames(labels, apis);
  }

  /** `examples` is oldest first. `labels` may hold areas that no example has. */
  static async train(examples: AreaExample[], labels: string[], apis: ApiIndex): Promise<AreaModel> {
    const area = new AreaModel(labels, apis);
    if (examples.length < FEWEST_TO_LEARN) return area;
    // Each area's own name is one more example of it, which is all that a rare or new area has.
    const named = labels.map((label) => ({ title: spelledOut(label), body: spelledOut(label), label }));
    const taught = [...named, ...examples].map((example) => ({
      ...example,
      families: area.names.families(example.label),
    }));
    const { model, rows } = await LinearModel.prepare(taught, (example) =>
      areaFeatures(example, apiUse(example, apis)),
    );
    async function fitFirst(size: number): Promise<void> {
      const sizes: Bag = new Map();
      area.recent = new Map();
      for (const [row, { label }] of examples.slice(0, size).entries()) {
        count(sizes, label);
        count(area.recent, label, (3 * (row / size) ** 2) / size);
      }
      // Without this, the large areas would swallow the small ones.
      const typical = (1.5 * size) / sizes.size;
      const balance = (row: number): number => (typical / (5 + (sizes.get(taught[row]?.label ?? "") ?? 0))) ** 0.7;
      // Areas drift, so the newest issue counts three times as much as the oldest.
      const freshness = (row: number): number => (row < named.length ? 2 : 0.5 + (row - named.length) / size);
      await model.fit(rows.slice(0, named.length + size), (row) => COST * balance(row) * freshness(row), FOCUS);
    }
    area.text = model;
    const cut = examples.length - Math.min(MAX_HELD_OUT, Math.round(examples.length * HELD_OUT));
    await fitFirst(cut);
    const contests: Contest[] = [];
    for (const example of examples.slice(cut)) {
      const { candidates, signals } = area.candidatesFor(example, example.neighbours(examples[cut]?.createdAt));
      contests.push({ signals, winner: candidates.indexOf(example.label) });
      await yieldToEventLoop();
    }
    area.weights = await fitBlend(contests, PRIOR);
    await fitFirst(examples.length);
    return area;
  }

  /** Best first. A score is the chance that the area is right. */
  predict(issue: AreaIssue, neighbours: Neighbour[]): AreaGuess[] {
    const { candidates, signals, use } = this.candidatesFor(issue, neighbours);
    const chances = probabilities(signals, this.weights);
    return candidates
      .map((label, index) => ({ label, score: chances[index] ?? 0 }))
      .sort((a, b) => b.score - a.score)
      .slice(0, 5)
      .map((guess) => ({ ...guess, why: this.explain(guess.label, use, neighbours) }));
  }

  private candidatesFor(
    issue: AreaIssue,
    neighbours: Neighbour[],
  ): { candidates: string[]; signals: number[][]; use: ApiUse } {
    const use = apiUse(issue, this.apis);
    const scores = this.text?.score(areaFeatures(issue, use));
    const byText = new Map(this.text?.labels.map((label, index) => [label, scores?.[index] ?? 0]));
    const signalsFor = signalsOf(issue, { use, byText, neighbours, recent: this.recent }, this.names);
    const rows = this.labels.map((label) => {
      const signals = signalsFor(label);
      return { label, signals, promise: weigh(signals, PRIOR) };
    });
    const best = rows
      .sort((a, b) => b.promise - a.promise)
      .slice(0, CANDIDATES)
      .filter(({ promise }) => this.text || promise > 0);
    return { candidates: best.map(({ label }) => label), signals: best.map(({ signals }) => signals), use };
  }

  private explain(label: string, use: ApiUse, neighbours: Neighbour[]): string {
    for (const place of ["paths", "frames", ...PLACES] as const) {
      const [api] =
        [...use[place]].filter(([name]) => this.names.areaOf(name) === label).sort((a, b) => b[1] - a[1])[0] ?? [];
      if (api) return `${API_REASONS[place]} ${quote(api, 60)}`;
    }
    const nearest = neighbours.slice(0, 5);
    const alike = nearest.filter((other) => other.label === label).length;
    if (alike > 1) return `${alike} of the ${nearest.length} most similar issues have it`;
    return this.text ? "its wording is like that of the area's issues" : "the text has words of the area's name";
  }
}
