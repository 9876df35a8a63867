// Predicts an issue's area. A text classifier, similar issues, the APIs in the report and the areas' own names
// each give a signal; their weights are fitted on the newest issues, held out, which calibrates the scores.
import type { ApiIndex } from "../../dotnet/api-index.js";
import { breathe } from "../../support/pace.js";
import { quote } from "../../support/text.js";
import { type ApiUse, apiUse, PLACES } from "../apis.js";
import {
  type Bag,
  count,
  countLetters,
  countPairs,
  countTerms,
  type IssueText,
  plainBody,
  splitCode,
  stem,
  tokensOf,
} from "../words.js";
import { AreaNames, spelledOut } from "./area-names.js";
import { type Contest, fitBlend, probabilities } from "./blend.js";
import { type Features, LinearModel } from "./linear.js";

const COST = 0.4;
const CANDIDATES = 24;
const HELD_OUT = 0.3;
const FEWEST_TO_LEARN = 30;
const MOST_HELD_OUT = 1200;

// In the order of `signalsOf`, and last the score of "none of these".
const PRIOR = [3, 0, 1, 1, 0.2, 0, 3, 2, 2, 2, 6, 2, 1, 1, 0, 0, -1];

export interface AreaIssue extends IssueText {
  paths?: string[];
}

export interface AreaExample extends AreaIssue {
  label: string;
  createdAt?: number;
  /** The areas of the most similar issues from before a time. */
  neighbours(before: number | undefined): Neighbour[];
}

export interface Neighbour {
  label: string;
  score: number;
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
    this.names = new AreaNames(labels);
  }

  /** `examples` is oldest first. `labels` may hold areas that no example has. */
  static async train(examples: AreaExample[], labels: string[], apis: ApiIndex): Promise<AreaModel> {
    const area = new AreaModel(labels, apis);
    if (examples.length < FEWEST_TO_LEARN) return area;
    // Each area's own name is one more example of it, which is all that a rare or new area has.
    const named = labels.map((label) => ({ title: spelledOut(label), body: spelledOut(label), label }));
    const taught = [...named, ...examples];
    const { model, rows } = await LinearModel.prepare(taught, (example) => featuresOf(example, apiUse(example, apis)));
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
      await model.fit(rows.slice(0, named.length + size), (row) => COST * balance(row) * freshness(row));
    }
    area.text = model;
    const cut = examples.length - Math.min(MOST_HELD_OUT, Math.round(examples.length * HELD_OUT));
    await fitFirst(cut);
    const contests: Contest[] = [];
    for (const example of examples.slice(cut)) {
      const { candidates, signals } = area.signalsOf(example, example.neighbours(examples[cut]?.createdAt));
      contests.push({ signals, winner: candidates.indexOf(example.label) });
      await breathe();
    }
    area.weights = await fitBlend(contests, PRIOR);
    await fitFirst(examples.length);
    return area;
  }

  /** Best first. A score is the chance that the area is right. */
  predict(issue: AreaIssue, neighbours: Neighbour[]): AreaGuess[] {
    const { candidates, signals, use } = this.signalsOf(issue, neighbours);
    const chances = probabilities(signals, this.weights);
    return candidates
      .map((label, index) => ({ label, score: chances[index] ?? 0 }))
      .sort((a, b) => b.score - a.score)
      .slice(0, 5)
      .map((guess) => ({ ...guess, why: this.explain(guess.label, use, neighbours) }));
  }

  private signalsOf(
    issue: AreaIssue,
    neighbours: Neighbour[],
  ): { candidates: string[]; signals: number[][]; use: ApiUse } {
    const use = apiUse(issue, this.apis);
    const scores = this.text?.score(featuresOf(issue, use));
    const byText = new Map(this.text?.labels.map((label, index) => [label, scores?.[index] ?? 0]));
    const shares = this.names.shares(use);
    const [titleTerms, bodyTerms]: [Bag, Bag] = [new Map(), new Map()];
    countTerms(titleTerms, `${issue.title} ${issue.paths?.join(" ") ?? ""}`, 1);
    countTerms(bodyTerms, `${issue.title} ${plainBody(issue.body)}`, 1);
    // Areas that share a first or last word, such as Codegen or mono, lend each other their evidence.
    const byFamily: Bag = new Map();
    for (const [label, score] of byText) {
      for (const family of this.names.families(label))
        byFamily.set(family, Math.max(score, byFamily.get(family) ?? -1));
    }
    const mass = neighbours.reduce((sum, { score }) => sum + score ** 2, 0.05);
    const rows = this.labels.map((label) => {
      const text = byText.get(label) ?? -1;
      const alike = neighbours.filter((other) => other.label === label);
      const inTitle = this.names.coverage(label, titleTerms);
      const signals = [
        text + 1,
        Math.max(0, text + 0.3),
        alike.reduce((sum, { score }) => sum + score ** 2, 0) / mass,
        alike[0]?.score ?? 0,
        Math.log(1 + 200 * (this.recent.get(label) ?? 0)),
        Number(!this.recent.has(label)),
        ...shares.map((share) => Math.sqrt(share.get(label) ?? 0)),
        inTitle,
        Number(inTitle === 1),
        this.names.coverage(label, bodyTerms) ** 2,
        ...this.names.families(label).map((family) => 1 + (byFamily.get(family) ?? -1)),
      ];
      return { label, signals, promise: signals.reduce((sum, value, index) => sum + value * (PRIOR[index] ?? 0), 0) };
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

function featuresOf(issue: AreaIssue, use: ApiUse): Features {
  const { prose, code } = splitCode(plainBody(issue.body).replace(/^#{1,4} .*$/gm, ""));
  const [title, words, letters, apis]: [Bag, Bag, Bag, Bag] = [new Map(), new Map(), new Map(), new Map()];
  countTerms(title, issue.title, 1, "t:");
  countPairs(
    title,
    tokensOf(issue.title).map((token) => stem(token.toLowerCase())),
    1,
    "t:",
  );
  for (const [tag] of issue.title.toLowerCase().matchAll(/\[[^\]]{1,24}\]/g)) count(title, tag, 2);
  countLetters(letters, issue.title);
  countTerms(words, issue.title, 4);
  // The opening counts twice.
  countTerms(words, `${prose.slice(0, 400)}\n${prose}\n${issue.paths?.join("\n") ?? ""}`, 1);
  countTerms(words, code, 0.5);
  for (const place of PLACES) {
    for (const [name, weight] of use[place]) {
      const parts = name.split(".");
      for (let length = 2; length <= Math.min(4, parts.length); length++)
        count(apis, `a:${parts.slice(0, length).join(".")}`, weight * (place === "title" ? 3 : 1));
    }
  }
  return [
    { bag: title, weight: 0.3 },
    { bag: words, weight: 1 },
    { bag: letters, weight: 0.6 },
    { bag: apis, weight: 0.3 },
  ];
}
