// A linear support vector machine for each class over TF-IDF features, trained by dual coordinate descent.
import { breathe } from "../../support/pace.js";
import { type Bag, detach } from "../words.js";

const EPOCHS = 8;
const MOST_FEATURES = 120_000;
const BIAS = 0.3;

/** Each group of features is scaled to its own length, so that a long body does not drown the title. */
export type Features = { bag: Bag; weight: number }[];

export interface Example {
  features: Features;
  label: string;
}

interface Vector {
  columns: Int32Array;
  values: Float32Array;
}

export class LinearModel {
  private weights = new Float32Array(0);

  private constructor(
    readonly labels: string[],
    private readonly vocabulary: Map<string, { column: number; rarity: number }>,
  ) {}

  /** `examples` is called twice, so that the features of all examples are never in memory at once. */
  static async prepare(
    examples: () => Iterable<Example>,
  ): Promise<{ model: LinearModel; rows: (Vector & { label: number })[] }> {
    const counts = new Map<string, number>();
    const labels = new Set<string>();
    let total = 0;
    for (const { features, label } of examples()) {
      total++;
      labels.add(label);
      for (const { bag } of features) for (const term of bag.keys()) counts.set(term, (counts.get(term) ?? 0) + 1);
      await breathe();
    }
    const histogram = new Array<number>(64).fill(0);
    for (const seen of counts.values()) histogram[Math.min(seen, 63)] = (histogram[Math.min(seen, 63)] ?? 0) + 1;
    let least = 2;
    while (least < 63 && histogram.slice(least).reduce((sum, terms) => sum + terms) > MOST_FEATURES) least++;
    const vocabulary = new Map<string, { column: number; rarity: number }>();
    for (const [term, seen] of counts) {
      if (seen < least) continue;
      vocabulary.set(detach(term), { column: vocabulary.size + 1, rarity: 1 + Math.log((total + 1) / (seen + 1)) });
      await breathe();
    }
    const model = new LinearModel([...labels], vocabulary);
    const rows = [];
    for (const { features, label } of examples()) {
      rows.push({ ...model.vectorOf(features), label: model.labels.indexOf(label) });
      await breathe();
    }
    return { model, rows };
  }

  /** Squared hinge loss, one class against the rest. `cost` is higher for a row that matters more. */
  async fit(rows: (Vector & { label: number })[], cost: (row: number) => number): Promise<void> {
    const classes = this.labels.length;
    const weights = new Float32Array((this.vocabulary.size + 1) * classes);
    this.weights = weights;
    const duals = new Float32Array(rows.length * classes);
    for (let step = 0; step < EPOCHS * rows.length; step++) {
      // A large prime stride visits every row once an epoch, in an order that is unrelated to time.
      const index = (step * 1_000_003) % rows.length;
      const row = rows[index] as Vector & { label: number };
      const { columns, values } = row;
      const scores = this.scoreVector(row);
      const slack = 1 / (2 * cost(index));
      const curvature = values.reduce((sum, value) => sum + value * value, slack);
      for (let label = 0; label < classes; label++) {
        const sign = label === row.label ? 1 : -1;
        const dual = duals[index * classes + label] as number;
        const next = Math.max(0, dual - (sign * (scores[label] as number) - 1 + slack * dual) / curvature);
        if (next === dual) continue;
        duals[index * classes + label] = next;
        for (let at = 0; at < columns.length; at++) {
          (weights[(columns[at] as number) * classes + label] as number) +=
            sign * (next - dual) * (values[at] as number);
        }
      }
      await breathe();
    }
  }

  /** One for each of `labels`; above 0 speaks for it. */
  score(features: Features): Float64Array {
    return this.scoreVector(this.vectorOf(features));
  }

  scoreVector({ columns, values }: Vector): Float64Array {
    const { weights } = this;
    const classes = this.labels.length;
    const scores = new Float64Array(classes);
    for (let at = 0; at < columns.length; at++) {
      const offset = (columns[at] as number) * classes;
      const value = values[at] as number;
      for (let label = 0; label < classes; label++)
        (scores[label] as number) += value * (weights[offset + label] as number);
    }
    return scores;
  }

  private vectorOf(features: Features): Vector {
    const [columns, values] = [[0], [BIAS]];
    for (const { bag, weight } of features) {
      const start = values.length;
      let squares = 0;
      for (const [term, seen] of bag) {
        const entry = this.vocabulary.get(term);
        if (!entry) continue;
        const value = (seen < 1 ? seen : 1 + Math.log(seen)) * entry.rarity;
        columns.push(entry.column);
        values.push(value);
        squares += value * value;
      }
      for (let at = start; at < values.length; at++) (values[at] as number) *= weight / Math.sqrt(squares || 1);
    }
    return { columns: Int32Array.from(columns), values: Float32Array.from(values) };
  }
}
