// An inverted index that ranks by TF-IDF cosine.
import { type Bag, detach } from "../../../report/words.js";

// A posting is one small integer: the document's place, and its term weight in sixteenths.
const LEVELS = 128;
const STEP = 16;
const QUERY_TERMS = 160;

export interface Hit {
  document: number;
  score: number;
}

function damped(weight: number): number {
  return weight < 1 ? weight : 1 + Math.log(weight);
}

export class WordIndex {
  private readonly postings = new Map<string, number[]>();
  private size = 0;
  private norms: number[] = [];
  private normedAt = 0;

  /** Returns the document's place. */
  add(bag: Bag): number {
    const document = this.size++;
    let squares = 0;
    for (const [term, weight] of bag) {
      const level = Math.min(LEVELS - 1, Math.round(damped(weight) * STEP));
      let list = this.postings.get(term);
      if (!list) {
        list = [];
        this.postings.set(detach(term), list);
      }
      list.push(document * LEVELS + level);
      squares += ((level / STEP) * this.rarity(list.length)) ** 2;
    }
    this.norms.push(Math.sqrt(squares));
    return document;
  }

  /** Lengths depend on how rare each term is, so they are worked out again once the index has grown by a tenth. */
  refresh(): void {
    if (this.size <= this.normedAt * 1.1) return;
    const squares = new Float64Array(this.size);
    for (const list of this.postings.values()) {
      const scale = (this.rarity(list.length) / STEP) ** 2;
      for (const posting of list) {
        const document = Math.floor(posting / LEVELS);
        squares[document] = (squares[document] ?? 0) + scale * (posting % LEVELS) ** 2;
      }
    }
    this.norms = Array.from(squares, Math.sqrt);
    this.normedAt = this.size;
  }

  /** The best `most` of the documents that `accepts`, best first. */
  search(bag: Bag, most: number, accepts: (document: number) => boolean): Hit[] {
    this.refresh();
    const terms = [...bag].map(([term, weight]) => {
      const list = this.postings.get(term) ?? [];
      return { list, weight: damped(weight) * this.rarity(list.length) };
    });
    const length = Math.sqrt(terms.reduce((sum, { weight }) => sum + weight ** 2, 0));
    const sums = new Float32Array(this.size);
    for (const { list, weight } of terms.sort((a, b) => b.weight - a.weight).slice(0, QUERY_TERMS)) {
      const scale = (weight * this.rarity(list.length)) / STEP / length;
      for (const posting of list) {
        const document = Math.floor(posting / LEVELS);
        sums[document] = (sums[document] ?? 0) + scale * (posting % LEVELS);
      }
    }
    const hits: Hit[] = [];
    for (let document = 0; document < this.size; document++) {
      const score = Math.min(1, (sums[document] ?? 0) / (this.norms[document] || 1));
      if (score <= (hits[most - 1]?.score ?? 0) || !accepts(document)) continue;
      hits.splice(hits.findLastIndex((hit) => hit.score >= score) + 1, 0, { document, score });
      hits.length = Math.min(hits.length, most);
    }
    return hits;
  }

  rarityOf(term: string): number {
    return this.rarity(this.postings.get(term)?.length ?? 0);
  }

  private rarity(documents: number): number {
    return 1 + Math.log((this.size + 1) / (documents + 1));
  }
}
