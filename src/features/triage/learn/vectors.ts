// Bags of terms as TF-IDF vectors over one vocabulary.
import { yieldToEventLoop } from "../../../platform/support/pace.js";
import { type Bag, detach } from "../../../report/words.js";

const MAX_FEATURES = 120_000;
const BIAS = 0.3;

/** Each group of features is scaled to its own length, so that a long body does not drown the title. */
export type Features = { bag: Bag; weight: number }[];

/** Features with a column in place of each term, and their counts damped. */
export type Packed = { columns: Int32Array; counts: Float32Array; weight: number }[];

export interface Vector {
  columns: Int32Array;
  values: Float32Array;
}

function pack(features: Features, columnOf: (term: string) => number): Packed {
  return features.map(({ bag, weight }) => {
    const [columns, counts] = [new Int32Array(bag.size), new Float32Array(bag.size)];
    let at = 0;
    bag.forEach((seen, term) => {
      columns[at] = columnOf(term);
      counts[at++] = seen <= 1 ? seen : 1 + Math.log(seen);
    });
    return { columns, counts, weight };
  });
}

export class Vocabulary {
  /** Column 0 is the bias. No term has it, so it also stands for an unknown one. */
  private readonly columns = new Map<string, number>();
  readonly rarities = [0];

  /** Each example's features are packed at once, since all their bags together would not fit in memory. */
  static async of<Example>(
    examples: Example[],
    featuresOf: (example: Example) => Features,
  ): Promise<{ vocabulary: Vocabulary; packed: Packed[] }> {
    const ids = new Map<string, number>();
    const spread: number[] = [];
    function idOf(term: string): number {
      const id = ids.get(term) ?? spread.push(0) - 1;
      if (spread[id] === 0) ids.set(term, id);
      (spread[id] as number)++;
      return id;
    }
    const packed: Packed[] = [];
    for (const example of examples) {
      packed.push(pack(featuresOf(example), idOf));
      await yieldToEventLoop();
    }

    const histogram = new Array<number>(64).fill(0);
    for (const seen of spread) (histogram[Math.min(seen, 63)] as number)++;
    let least = 2;
    while (least < 63 && histogram.slice(least).reduce((sum, terms) => sum + terms) > MAX_FEATURES) least++;
    const vocabulary = new Vocabulary();
    const columnOf = new Int32Array(spread.length);
    for (const [term, id] of ids) {
      const seen = spread[id] as number;
      if (seen < least) continue;
      columnOf[id] = vocabulary.rarities.push(1 + Math.log((packed.length + 1) / (seen + 1))) - 1;
      vocabulary.columns.set(detach(term), columnOf[id]);
      await yieldToEventLoop();
    }
    for (const groups of packed) {
      for (const { columns } of groups)
        for (let at = 0; at < columns.length; at++) columns[at] = columnOf[columns[at] as number] as number;
      await yieldToEventLoop();
    }
    return { vocabulary, packed };
  }

  pack(features: Features): Packed {
    return pack(features, (term) => this.columns.get(term) ?? 0);
  }
}

/** `scales` has what each column is worth. */
export function vectorOf(groups: Packed, scales: number[]): Vector {
  const room = groups.reduce((sum, group) => sum + group.columns.length, 1);
  const [columns, values] = [new Int32Array(room), new Float32Array(room)];
  values[0] = BIAS;
  let size = 1;
  for (const group of groups) {
    const start = size;
    let squares = 0;
    for (let at = 0; at < group.columns.length; at++) {
      const column = group.columns[at] as number;
      if (column === 0) continue;
      const value = (group.counts[at] as number) * (scales[column] as number);
      columns[size] = column;
      values[size++] = value;
      squares += value * value;
    }
    for (let at = start; at < size; at++) (values[at] as number) *= group.weight / Math.sqrt(squares || 1);
  }
  return { columns: columns.subarray(0, size), values: values.subarray(0, size) };
}

/** For each column, about the chance that two examples with its term are of one class. */
export async function purities(classes: Packed[][], size: number): Promise<Float32Array> {
  const [spread, pairs] = [new Float32Array(size), new Float32Array(size)];
  for (const examples of classes) {
    const inClass = new Int32Array(size);
    for (const { columns } of examples.flat()) {
      for (const column of columns) {
        (spread[column] as number)++;
        (pairs[column] as number) += 2 * (inClass[column] as number)++;
      }
      await yieldToEventLoop();
    }
  }
  return spread.map((seen, column) => (pairs[column] as number) / (seen * (seen + 1) || 1));
}
