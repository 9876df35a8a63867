// A linear support vector machine for each class over TF-IDF features, trained by dual coordinate descent.
import { breathe } from "../../support/pace.js";
import { type Bag, detach } from "../words.js";

// A small problem gets the most passes. A large one needs fewer, and has no time for more.
const EPOCHS = { least: 5, most: 15, work: 6_000_000 };
const MOST_FEATURES = 120_000;
const BIAS = 0.3;

/** Each group of features is scaled to its own length, so that a long body does not drown the title. */
export type Features = { bag: Bag; weight: number }[];

interface Vector {
  columns: Int32Array;
  values: Float32Array;
}

type Row = Vector & { label: number };

interface Group {
  ids: Int32Array;
  counts: Float32Array;
  weight: number;
}

function pack(features: Features, idOf: (term: string) => number): Group[] {
  return features.map(({ bag, weight }) => ({
    ids: new Int32Array([...bag.keys()].map(idOf)),
    counts: new Float32Array([...bag.values()]),
    weight,
  }));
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

  /** Column 0 is the bias. No term has it, so it also stands for an unknown one. */
  private readonly columns = new Map<string, number>();
  private readonly rarities = [0];

  private constructor(readonly labels: string[]) {}

  /** Each example's features are packed at once, since all their bags together would not fit in memory. */
  static async prepare<Example extends { label: string }>(
    examples: Example[],
    featuresOf: (example: Example) => Features,
  ): Promise<{ model: LinearModel; rows: Row[] }> {
    const ids = new Map<string, number>();
    const spread: number[] = [];
    function idOf(term: string): number {
      const id = ids.get(term) ?? spread.push(0) - 1;
      if (spread[id] === 0) ids.set(term, id);
      (spread[id] as number)++;
      return id;
    }
    const packed = [];
    for (const example of examples) {
      packed.push({ label: example.label, groups: pack(featuresOf(example), idOf) });
      await breathe();
    }

    const histogram = new Array<number>(64).fill(0);
    for (const seen of spread) (histogram[Math.min(seen, 63)] as number)++;
    let least = 2;
    while (least < 63 && histogram.slice(least).reduce((sum, terms) => sum + terms) > MOST_FEATURES) least++;
    const model = new LinearModel([...new Set(packed.map(({ label }) => label))]);
    const columnOf = new Int32Array(spread.length);
    for (const [term, id] of ids) {
      const seen = spread[id] as number;
      if (seen < least) continue;
      columnOf[id] = model.rarities.push(1 + Math.log((packed.length + 1) / (seen + 1))) - 1;
      model.columns.set(detach(term), columnOf[id]);
      await breathe();
    }
    const rows = [];
    for (const { groups, label } of packed) {
      const inColumns = groups.map((group) => ({ ...group, ids: group.ids.map((id) => columnOf[id] as number) }));
      rows.push({ ...model.vectorOf(inColumns), label: model.labels.indexOf(label) });
      await breathe();
    }
    return { model, rows };
  }

  /** Squared hinge loss, one class against the rest. `cost` is higher for a row that matters more. */
  async fit(rows: Row[], cost: (row: number) => number): Promise<void> {
    const classes = this.labels.length;
    const weights = new Float32Array(this.rarities.length * classes);
    this.weights = weights;
    const duals = new Float32Array(rows.length * classes);
    const epochs = Math.min(EPOCHS.most, Math.max(EPOCHS.least, Math.floor(EPOCHS.work / duals.length)));
    for (const index of shuffledPasses(rows.length, epochs)) {
      const row = rows[index] as Row;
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
    return this.scoreVector(this.vectorOf(pack(features, (term) => this.columns.get(term) ?? 0)));
  }

  private scoreVector({ columns, values }: Vector): Float64Array {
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

  private vectorOf(groups: Group[]): Vector {
    const [columns, values] = [[0], [BIAS]];
    for (const { ids, counts, weight } of groups) {
      const start = values.length;
      let squares = 0;
      for (let at = 0; at < ids.length; at++) {
        const [column, seen] = [ids[at] as number, counts[at] as number];
        if (column === 0) continue;
        const value = (seen < 1 ? seen : 1 + Math.log(seen)) * (this.rarities[column] as number);
        columns.push(column);
        values.push(value);
        squares += value * value;
      }
      for (let at = start; at < values.length; at++) (values[at] as number) *= weight / Math.sqrt(squares || 1);
    }
    return { columns: Int32Array.from(columns), values: Float32Array.from(values) };
  }
}
