// What is known of one repository's issues: a search index, and the models learnt from its labels.
// All of it is derived in memory, in slices that let the event loop run.

import { contentHash } from "../../platform/support/hash.js";
import { yieldToEventLoop } from "../../platform/support/pace.js";
import { unique } from "../../platform/support/text.js";
import { type Bag, detach, type IssueText } from "../../report/words.js";
import type { ApiIndex } from "./api-index.js";
import { AreaModel, type Neighbour } from "./learn/area.js";
import { areaScheme } from "./learn/area-names.js";
import { TypeModel } from "./learn/type.js";
import { type LearntType, typeOfLabels } from "./rules/type-cues.js";
import { gistOf, searchTerms } from "./search/terms.js";
import { WordIndex } from "./search/word-index.js";

/** Older examples add little, and this bounds the time and memory of training. */
const MAX_EXAMPLES = 10_000;
const NEIGHBOURS = 40;

export interface PastIssue extends IssueText {
  number: number;
  /** Milliseconds since 1970. */
  createdAt: number;
  open: boolean;
  /** Those that people gave it. */
  labels: string[];
}

export interface IndexedIssue {
  number: number;
  title: string;
  gist: string;
  createdAt: number;
  open: boolean;
  area?: string;
  type?: LearntType;
  /** It is labelled a breaking change. */
  breaking?: boolean;
  textHash: string;
}

export interface Query extends IssueText {
  number?: number;
  createdAt?: number;
  /** Its `searchTerms`, from a caller that searches more than once. */
  terms?: Bag;
}

export interface Models {
  area: AreaModel;
  type: TypeModel;
}

/** Tells whether an issue's text has changed since it was indexed or triaged. */
export function textHashOf({ title, body }: IssueText): string {
  return contentHash(title, body);
}

export class History {
  private readonly index = new WordIndex();
  /** By place in the index. An edited or deleted issue leaves a gap. */
  private readonly entries: (IndexedIssue | undefined)[] = [];
  private readonly places = new Map<number, number>();
  /** Labels that have changed since the last training. */
  unlearnt = 0;

  /** Bodies are not kept here: `textOf` fetches one. */
  constructor(
    readonly textOf: (number: number) => IssueText | undefined,
    readonly isArea = areaScheme(),
  ) {}

  get size(): number {
    return this.places.size;
  }

  /** How many old texts of edited or deleted issues still take up room in the index. */
  get gaps(): number {
    return this.entries.length - this.size;
  }

  entry(number: number): IndexedIssue | undefined {
    return this.entries[this.places.get(number) ?? -1];
  }

  all(): IndexedIssue[] {
    return this.entries.filter((entry) => entry !== undefined);
  }

  async addAll(issues: Iterable<PastIssue>): Promise<void> {
    for (const issue of issues) {
      this.set(issue);
      await yieldToEventLoop();
    }
    this.index.refresh();
  }

  set(issue: PastIssue): void {
    const { number, createdAt, open, labels } = issue;
    const before = this.entry(number);
    const areas = labels.filter(this.isArea);
    // Two areas teach neither.
    const area = areas.length === 1 ? areas[0] : undefined;
    const breaking = labels.some((label) => /\bbreaking[- ]change$/i.test(label));
    const taught = { area, type: typeOfLabels(labels), breaking };
    if (before?.area !== taught.area || before?.type !== taught.type) this.unlearnt++;
    const textHash = textHashOf(issue);
    if (before?.textHash === textHash) {
      Object.assign(before, { open, ...taught });
      return;
    }
    this.remove(number);
    const place = this.index.add(searchTerms(issue));
    this.entries[place] = {
      number,
      createdAt,
      open,
      textHash,
      title: detach(issue.title),
      gist: gistOf(issue),
      ...taught,
    };
    this.places.set(number, place);
  }

  remove(number: number): void {
    const place = this.places.get(number);
    if (place !== undefined) this.entries[place] = undefined;
    this.places.delete(number);
  }

  /** The issues created earlier that share the most words with it, best first. */
  search(
    query: Query,
    most: number,
    accepts: (entry: IndexedIssue) => boolean = () => true,
  ): { entry: IndexedIssue; score: number }[] {
    const isEarlier = ({ number, createdAt }: IndexedIssue): boolean =>
      number !== query.number && createdAt < (query.createdAt ?? Infinity);
    const hits = this.index.search(query.terms ?? searchTerms(query), most, (place) => {
      const entry = this.entries[place];
      return entry !== undefined && isEarlier(entry) && accepts(entry);
    });
    return hits.map(({ document, score }) => ({ entry: this.entries[document] as IndexedIssue, score }));
  }

  /** Higher for a term that fewer issues have. */
  rarity(term: string): number {
    return this.index.rarityOf(term);
  }

  neighbours(query: Query): Neighbour[] {
    return this.search(query, NEIGHBOURS, ({ area }) => area !== undefined).map(({ entry, score }) => ({
      label: entry.area ?? "",
      score,
    }));
  }

  /** `knownAreas` adds areas that no issue has yet. */
  async train(apis: ApiIndex, knownAreas: string[], isRetired = (_: string): boolean => false): Promise<Models> {
    this.unlearnt = 0;
    const dated = this.all().sort((a, b) => a.createdAt - b.createdAt);
    const newest = async <Label>(labelOf: (entry: IndexedIssue) => Label | undefined) => {
      const examples: (Query & { label: Label })[] = [];
      for (const entry of dated.filter(labelOf).slice(-MAX_EXAMPLES)) {
        const [text, label] = [this.textOf(entry.number), labelOf(entry)];
        if (text && label)
          examples.push({
            title: text.title,
            body: text.body,
            number: entry.number,
            createdAt: entry.createdAt,
            label,
          });
        await yieldToEventLoop();
      }
      return examples;
    };
    const areas = (await newest(({ area }) => (area && !isRetired(area) ? area : undefined))).map((example) => ({
      ...example,
      neighbours: (createdAt?: number) => this.neighbours({ ...example, createdAt }),
    }));
    const labels = unique([...areas.map(({ label }) => label), ...knownAreas.filter((area) => !isRetired(area))]);
    return {
      area: await AreaModel.train(areas, labels, apis),
      type: await TypeModel.train(
        await newest(({ type }) => type),
        dated.filter(({ type }) => type).length / dated.length,
      ),
    };
  }
}
