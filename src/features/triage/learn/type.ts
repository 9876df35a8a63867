// Predicts an issue's type: from the repository's own labels where it has enough, and otherwise from form and wording.

import {
  type Bag,
  count,
  countLetters,
  countPairs,
  type IssueText,
  plainBody,
  splitCode,
} from "../../../report/words.js";
import { LEARNT_TYPES, type LearntType, typeCues } from "../rules/type-cues.js";
import { LinearModel } from "./linear.js";
import type { Features } from "./vectors.js";

const COST = 0.3;
const FOCUS = 0.75;
// Where few issues get a type label, those that do are the unusual ones, and form and wording deserve more trust.
const CUE_WEIGHT = { allLabelled: 0.08, noneLabelled: 0.5 };
const FEWEST_OF_A_TYPE = 8;
// A cue this strong is a form's own heading, which the author chose.
const DECISIVE = 4;

export interface TypeExample extends IssueText {
  label: LearntType;
}

export class TypeModel {
  private constructor(
    private readonly model?: LinearModel,
    private readonly cueWeight = 0,
  ) {}

  /** `labelled` is the share of the repository's issues that have a type label. */
  static async train(all: TypeExample[], labelled: number): Promise<TypeModel> {
    const sizes: Bag = new Map();
    for (const { label } of all) count(sizes, label);
    const examples = all.filter(({ label }) => (sizes.get(label) ?? 0) >= FEWEST_OF_A_TYPE);
    if (new Set(examples.map(({ label }) => label)).size < 2) return new TypeModel();
    const { model, rows } = await LinearModel.prepare(examples, featuresOf);
    // Repositories label some types far more faithfully than others.
    const share = (row: number): number =>
      (model.labels.length * (sizes.get(examples[row]?.label ?? "") ?? 1)) / examples.length;
    await model.fit(rows, (row) => COST / Math.sqrt(share(row)), FOCUS);
    return new TypeModel(model, labelled * CUE_WEIGHT.allLabelled + (1 - labelled) * CUE_WEIGHT.noneLabelled);
  }

  /** False where nothing is learnt and the wording shows no type, so that `predict` gives only its default. */
  hasSign(issue: IssueText): boolean {
    return this.model !== undefined || Object.values(typeCues(issue)).some((weight) => weight > 0);
  }

  predict(issue: IssueText): LearntType {
    const cues = typeCues(issue);
    const learnt = this.model?.score(featuresOf(issue));
    const scoreOf = (type: LearntType): number => {
      if (!learnt) return cues[type] / 3 + (type === "enhancement" ? 0.01 : 0);
      const known = learnt[this.model?.labels.indexOf(type) ?? -1];
      if (type === "api-suggestion" && cues[type] >= DECISIVE) return DECISIVE;
      if (known === undefined) return cues[type] / 3 - 1.2;
      // The same distrust falls on a question that asks nothing, and a slowdown that speaks of no speed.
      const unfounded = type === "question" ? !/\?(\s|$)/.test(`${issue.title} ${issue.body}`) : type === "performance";
      const doubt = unfounded && cues[type] === 0 ? this.cueWeight - CUE_WEIGHT.allLabelled : 0;
      return known + this.cueWeight * cues[type] - doubt;
    };
    return LEARNT_TYPES.reduce((best, type) => (scoreOf(type) > scoreOf(best) ? type : best));
  }
}

/** Small words and punctuation stay: "how", "should" and "?" are what tell the types apart. */
function wordsOf(text: string): string[] {
  return (
    text
      .toLowerCase()
      .replace(/https?:\S+/g, " url ")
      .replace(/\d+/g, "0")
      .match(/[a-z0']+|[?!]/g) ?? []
  );
}

function featuresOf(issue: IssueText): Features {
  const body = plainBody(issue.body);
  const { prose, code } = splitCode(body);
  const bags = Array.from({ length: 7 }, (): Bag => new Map());
  const [title, words, form, letters, shape, opening, everything] = bags as [Bag, Bag, Bag, Bag, Bag, Bag, Bag];
  function add(bag: Bag, text: string[], prefix: string): void {
    for (const word of text) count(bag, prefix + word);
    countPairs(bag, text, 1, prefix);
  }
  add(title, ["^", ...wordsOf(issue.title), "$"], "t:");
  add(words, wordsOf(prose).slice(0, 600), "");
  add(opening, ["^", ...wordsOf(issue.body.slice(0, 400)).slice(0, 16)], "o:");
  for (const word of wordsOf(`${issue.title} ${body}`)) count(everything, `e:${word.slice(0, 6)}`);
  countLetters(letters, issue.title);
  // A template shows in its headings, its comments and its short lines, and in what follows each heading.
  const lines = issue.body
    .slice(0, 20_000)
    .split("\n")
    .map((line) => wordsOf(line).slice(0, 8).join(" "))
    .filter(Boolean);
  for (const line of lines.slice(0, 80)) form.set(`f:${line}`, 1);
  countPairs(form, ["^", ...lines.slice(0, 12)], 1, "f:");
  const size = (length: number): number => Math.round(Math.log2(1 + length));
  const marks = [
    `prose ${size(prose.length)}`,
    `code ${size(code.length / 16)}`,
    `asks ${size(prose.split("?").length - 1)}`,
    `me ${size(prose.split(/\b(?:I|my|me)\b/i).length - 1)}`,
    `we ${size(prose.split(/\bwe\b/i).length - 1)}`,
    `case ${/^[a-z]/.test(issue.title)}`,
  ];
  for (const mark of marks) count(shape, `s:${mark}`);
  for (const [type, weight] of Object.entries(typeCues(issue))) count(shape, `s:${type} ${Math.round(weight)}`);
  return [
    { bag: title, weight: 0.6 },
    { bag: words, weight: 1.1 },
    { bag: form, weight: 0.6 },
    { bag: letters, weight: 0.4 },
    { bag: shape, weight: 0.4 },
    { bag: opening, weight: 0.4 },
    { bag: everything, weight: 0.8 },
  ];
}
