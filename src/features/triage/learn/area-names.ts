// What an area's own name says: area-System.Text.Json is about that namespace, and area-GC-mono about those two words.
import { matchesWildcard } from "../../../platform/support/wildcard.js";
import { type Bag, cachedTerms, count, termsIn, tokensOf } from "../../../report/words.js";
import type { ApiIndex } from "../api-index.js";
import { type ApiUse, PLACES } from "../apis.js";

const PREFIX = /^((area|component|comp|module|package|pkg|subsystem|scope|topic)\s*[-:/]|A-)\s*/i;

export type AreaScheme = (label: string) => boolean;

/** `patterns` are the repository's own, with `*` for any text. Without them, the usual prefixes mark an area. */
export function areaScheme(patterns?: readonly string[]): AreaScheme {
  return (label) =>
    patterns?.some((pattern) => matchesWildcard(pattern.toLowerCase(), label.toLowerCase())) ?? PREFIX.test(label);
}

function nameOf(label: string): string {
  return label.replace(PREFIX, "");
}

/** An area's name as a reporter would write it: area-Extensions-Logging is Microsoft.Extensions.Logging. */
export function spelledOut(label: string): string {
  return nameOf(label)
    .replace(/-(?=[A-Z])/g, ".")
    .replace(/^Extensions\./, "Microsoft.$&")
    .replaceAll("-", " ");
}

export function isLibraryArea(label: string): boolean {
  return /^(System|Microsoft|Extensions)\b(?!.*-[a-z]+$)/.test(nameOf(label));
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
  private readonly humps = new Map<string, string[]>();
  private readonly kin = new Map<string, [string, string]>();
  /** For each word in the name of a type, the areas that have such a type. */
  private readonly typeWords = new Map<string, Set<string>>();

  constructor(labels: string[], apis: ApiIndex) {
    this.byPath = new Map(labels.map((label) => [pathOf(nameOf(label)), label]));
    for (const label of labels) {
      const words = [
        ...new Set(tokensOf(nameOf(label).replaceAll(".", " ")).map((token) => cachedTerms(token)[0] ?? "")),
      ];
      this.words.set(label, words);
      for (const word of words) count(this.spread, word);
      const apart = nameOf(label).replace(/[.-]|(?<=[a-z])(?=[A-Z])/g, " ");
      this.humps.set(
        label,
        [...termsIn(apart).keys()].filter((word) => word !== "system"),
      );
      this.addTypeWords(label, nameOf(label));
    }
    for (const [name, homes] of apis) {
      for (const { namespace } of homes) this.addTypeWords(this.areaOf(namespace), name);
    }
    const subjectOf = (label: string): string | undefined => this.words.get(label)?.find((word) => word !== "system");
    for (const label of labels) {
      const kind = /-[a-z]+$/.exec(nameOf(label))?.[0] ?? (isLibraryArea(label) ? "library" : "other");
      const shared = labels.some((other) => other !== label && subjectOf(other) === subjectOf(label));
      this.kin.set(label, [`kind ${kind}`, shared ? `subject ${subjectOf(label)}` : label]);
    }
  }

  private addTypeWords(label: string | undefined, name: string): void {
    if (label === undefined) return;
    for (const word of termsIn(name).keys())
      this.typeWords.set(word, (this.typeWords.get(word) ?? new Set()).add(label));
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

  /** Each term is shared out among the areas whose types have it in their names. */
  sharesOfTypeWords(terms: Bag): Bag {
    const shares: Bag = new Map();
    for (const term of terms.keys()) {
      const labels = this.typeWords.get(term) ?? new Set();
      for (const label of labels) count(shares, label, 1 / labels.size);
    }
    return shares;
  }

  /** Its kind, such as the areas that end in -mono, and its subject, such as those that start with Codegen. */
  families(label: string): [string, string] {
    return this.kin.get(label) ?? [label, label];
  }

  /** As `coverage`, for a name written as separate words: "single file", "interop services". */
  humpCoverage(label: string, terms: Bag): number {
    const humps = this.humps.get(label) ?? [];
    return humps.filter((hump) => terms.has(hump)).length / (humps.length || 1);
  }

  /** How much of the area's name is among the terms. A word that many areas share counts for little. */
  coverage(label: string, terms: Bag): number {
    const words = this.words.get(label) ?? [];
    const worth = (word: string): number => 1 / Math.sqrt(this.spread.get(word) ?? 1);
    const total = (some: string[]): number => some.reduce((sum, word) => sum + worth(word), 0);
    return total(words.filter((word) => terms.has(word))) / (total(words) || 1);
  }
}
