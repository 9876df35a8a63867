// What an area's own name says: area-System.Text.Json is about that namespace, and area-GC-mono about those two words.
import { type ApiUse, PLACES } from "../apis.js";
import { type Bag, cachedTerms, count, tokensOf } from "../words.js";

export function isAreaLabel(label: string): boolean {
  return /^area\s*[-:/]/i.test(label);
}

function nameOf(label: string): string {
  return label.replace(/^area\s*[-:/]\s*/i, "");
}

/** An area's name as a reporter would write it: area-Extensions-Logging is Microsoft.Extensions.Logging. */
export function spelledOut(label: string): string {
  return nameOf(label)
    .replace(/-(?=[A-Z])/g, ".")
    .replace(/^Extensions\./, "Microsoft.$&")
    .replaceAll("-", " ");
}

function pathOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/^microsoft\./, "")
    .replaceAll("-", ".");
}

export class AreaNames {
  private readonly byPath: Map<string, string>;
  private readonly words = new Map<string, string[]>();
  private readonly spread: Bag = new Map();

  constructor(labels: string[]) {
    this.byPath = new Map(labels.map((label) => [pathOf(nameOf(label)), label]));
    for (const label of labels) {
      const words = [
        ...new Set(tokensOf(nameOf(label).replaceAll(".", " ")).map((token) => cachedTerms(token)[0] ?? "")),
      ];
      this.words.set(label, words);
      for (const word of words) count(this.spread, word);
    }
  }

  /** The area with the longest name that a namespace, an assembly or a member lies in. */
  areaOf(api: string): string | undefined {
    const parts = pathOf(api).split(".");
    for (let length = parts.length; length > 0; length--) {
      const label = this.byPath.get(parts.slice(0, length).join("."));
      if (label) return label;
    }
    return undefined;
  }

  /** For each place, each area's share of the APIs there. A lone mention counts for less than all. */
  shares(use: ApiUse): Bag[] {
    return PLACES.map((place) => {
      const total = [...use[place].values()].reduce((sum, weight) => sum + weight, 0.5);
      const shares: Bag = new Map();
      for (const [api, weight] of use[place]) count(shares, this.areaOf(api) ?? "", weight / total);
      return shares;
    });
  }

  families(label: string): [string, string] {
    const words = (this.words.get(label) ?? []).filter((word) => word !== "system");
    return [`first ${words[0]}`, `last ${words.at(-1)}`];
  }

  /** How much of the area's name is among the terms. A word that many areas share counts for little. */
  coverage(label: string, terms: Bag): number {
    const words = this.words.get(label) ?? [];
    const worth = (word: string): number => 1 / Math.sqrt(this.spread.get(word) ?? 1);
    const total = (some: string[]): number => some.reduce((sum, word) => sum + worth(word), 0);
    return total(words.filter((word) => terms.has(word))) / (total(words) || 1);
  }
}
