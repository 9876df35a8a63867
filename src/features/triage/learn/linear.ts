// A linear support vector machine for each class over TF-IDF features, trained by dual coordinate descent.
import { yieldToEventLoop } from "../../../platform/support/pace.js";
import { unique } from "../../../platform/support/text.js";
import { type Features, type Packed, purities, type Vector, Vocabulary, vectorOf } from "./vectors.js";

// A small problem gets the most passes. A large one needs fewer, and has no time for more.
const EPOCHS = { least: 5, most: 15, work: 6_000_000 };
const LEAST_PURITY = 0.03;

interface Row {
  groups: Packed;
  /** Its own class first, and then its families. */
  classes: number[];
}

interface Example {
  label: string;
  /** Wider classes that it is in as well. */
  families?: string[];
}

/** Each pass in a new order, the same on every run. */
function* shuffledPasses(size: number, passes: number): Generator<number> {
  const order = Array.from({ length: size }, (_, index) => index);
  let seed = 1;
  for (let pass = 0; pass < passes; pass++) {
    for (let at = 0; at < size; at++) {
      seed = (seed * 48_271) % 2_147_483_647;
      const other = at + (seed % (size - at));
      [order[at], order[other]] = [order[other] as number, order[at] as number];
      yield order[at] as number;
    }
  }
}

export class LinearModel {
  private weights = new Float32Array(0);
  private scales: number[] = [];

  private constructor(
    readonly labels: string[],
    private readonly vocabulary: Vocabulary,
  ) {}

  static async prepare<Taught extends Example>(
    examples: Taught[],
    featuresOf: (example: Taught) => Features,
  ): Promise<{ model: LinearModel; rows: Row[] }> {
    const { vocabulary, packed } = await Vocabulary.of(examples, featuresOf);
    const named = examples.map(({ label, families = [] }) => [label, ...families]);
    const labels = unique(named.flat());
    const places = new Map(labels.map((label, place) => [label, place]));
    const rows = packed.map((groups, row) => ({
      groups,
      classes: (named[row] ?? []).map((label) => places.get(label) as number),
    }));
    return { model: new LinearModel(labels, vocabulary), rows };
  }

  /**
   * Squared hinge loss, one class against the rest. `cost` is higher for a row that matters more.
   * The higher `focus`, the more a term counts when it keeps to few classes.
   */
  async fit(rows: Row[], cost: (row: number) => number, focus = 0): Promise<void> {
    const vectors = await this.scale(rows, focus);
    const classes = this.labels.length;
    this.weights = new Float32Array(this.scales.length * classes);
    const duals = new Float32Array(rows.length * classes);
    const [moved, steps] = [new Int32Array(classes), new Float64Array(classes)];
    const epochs = Math.min(EPOCHS.most, Math.max(EPOCHS.least, Math.floor(EPOCHS.work / duals.length)));
    for (const index of shuffledPasses(rows.length, epochs)) {
      const [vector, own] = [vectors[index] as Vector, (rows[index] as Row).classes];
      const scores = this.scoreVector(vector);
      const slack = 1 / (2 * cost(index));
      let [curvature, count] = [slack, 0];
      for (const value of vector.values) curvature += value * value;
      for (let label = 0; label < classes; label++) {
        const sign = own.includes(label) ? 1 : -1;
        const dual = duals[index * classes + label] as number;
        const next = Math.max(0, dual - (sign * (scores[label] as number) - 1 + slack * dual) / curvature);
        if (next === dual) continue;
        duals[index * classes + label] = next;
        moved[count] = label;
        steps[count++] = sign * (next - dual);
      }
      this.move(vector, moved.subarray(0, count), steps);
      await yieldToEventLoop();
    }
  }

  /** One for each of `labels`; above 0 speaks for it. */
  score(features: Features): Float64Array {
    return this.scoreVector(vectorOf(this.vocabulary.pack(features), this.scales));
  }

  private async scale(rows: Row[], focus: number): Promise<Vector[]> {
    const { rarities } = this.vocabulary;
    const byClass = this.labels.map((): Packed[] => []);
    for (const { groups, classes } of focus > 0 ? rows : []) byClass[classes[0] as number]?.push(groups);
    const purity = await purities(byClass, rarities.length);
    this.scales = rarities.map((rarity, column) => rarity * (LEAST_PURITY + (purity[column] as number)) ** focus);
    const vectors: Vector[] = [];
    for (const { groups } of rows) {
      vectors.push(vectorOf(groups, this.scales));
      await yieldToEventLoop();
    }
    return vectors;
  }

  /** A term's weights lie together, so this goes term by term. */
  private move({ columns, values }: Vector, labels: Int32Array, steps: Float64Array): void {
    const { weights } = this;
    const classes = this.labels.length;
    for (let at = 0; at < columns.length; at++) {
      const offset = (columns[at] as number) * classes;
      const value = values[at] as number;
      for (let nth = 0; nth < labels.length; nth++)
        (weights[offset + (labels[nth] as number)] as number) += value * (steps[nth] as number);
    }
  }

  /** Most of training is spent here. Four terms at a time save three in four writes. */
  private scoreVector({ columns, values }: Vector): Float64Array {
    const { weights } = this;
    const classes = this.labels.length;
    const scores = new Float64Array(classes);
    const offset = (at: number): number => (at < columns.length ? (columns[at] as number) * classes : 0);
    const value = (at: number): number => (at < values.length ? (values[at] as number) : 0);
    for (let at = 0; at < columns.length; at += 4) {
      const [a, b, c, d] = [offset(at), offset(at + 1), offset(at + 2), offset(at + 3)];
      const [p, q, r, s] = [value(at), value(at + 1), value(at + 2), value(at + 3)];
      for (let label = 0; label < classes; label++) {
        (scores[label] as number) +=
          p * (weights[a + label] as number) +
          q * (weights[b + label] as number) +
          r * (weights[c + label] as number) +
          s * (weights[d + label] as number);
      }
    }
    return scores;
  }
}
