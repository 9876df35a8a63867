// Measures triage on files of GitHub issues, always on issues other than those that it learnt from.
import { parseArgs } from "node:util";
import { loadApiIndex } from "../../dist/features/triage/api-index.js";
import { DEFAULT_THRESHOLD } from "../../dist/features/triage/config.js";
import { History } from "../../dist/features/triage/history.js";
import { areaScheme } from "../../dist/features/triage/learn/area-names.js";
import { describeMatch, findSimilar } from "../../dist/features/triage/search/duplicates.js";
import { Embeddings } from "../../dist/features/triage/search/embeddings.js";
import { gistOf } from "../../dist/features/triage/search/terms.js";
import { openDatabase } from "../../dist/platform/store/database.js";
import { VectorStore } from "../../dist/platform/store/vectors.js";
import { readSettings } from "../../dist/platform/support/settings.js";
import { Toolchain } from "../../dist/platform/toolchain.js";
import { readIssues } from "./issues.js";
import { measureScale } from "./triage-scale.js";
import { measureSpeed } from "./triage-speed.js";
import { measureWishes } from "./triage-wishes.js";

const USAGE = `Usage: bench/triage [--areas FILE] [--validate FILE] [--types FILE] [--duplicates FILE] [--claims FILE] [--wishes FILE] [--scale FILE] [--speed FILE]
  --areas       trains on the first four fifths by date, and tests on the rest
  --validate    the same on two slices inside those four fifths: choose features and weights by this
  --types       five-fold cross-validation over the labels bug, feature and question
  --duplicates  recall of each issue's duplicate_of among the earlier issues
  --claims      lists every duplicateOf that text alone leads to, for reading
  --wishes      the feasibility and cost of enhancements, against maintainers' labels
  --scale       time and memory with the issues repeated to 10,000 and to 100,000
  --speed       a first batch and one new issue, against the time of embedding`;
const FOLDS = 5;
const AS_LABEL = { enhancement: "feature", "api-suggestion": "feature", performance: "bug" };

const settings = readSettings();
const toolchain = new Toolchain(settings);
const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;

async function historyOf(issues) {
  const byNumber = new Map(issues.map((issue) => [issue.number, issue]));
  const history = new History((number) => byNumber.get(number));
  await history.addAll(issues);
  return history;
}

/** Learns from the issues before the share `from` by date, and guesses the areas of those from there to `to`. */
async function guessAreas(issues, from, to) {
  const dated = issues.toSorted((a, b) => a.createdAt - b.createdAt);
  const [cut, end] = [from, to].map((share) => Math.floor(share * dated.length));
  const history = await historyOf(dated.slice(0, cut));
  const { area } = await history.train(await loadApiIndex(toolchain, console.error), []);
  return dated
    .slice(cut, end)
    .filter(({ labels }) => labels.some(areaScheme()))
    .map((issue) => {
      const guesses = area.predict(issue, history.neighbours(issue));
      return { score: guesses[0].score, rank: guesses.findIndex(({ label }) => issue.labels.includes(label)) };
    });
}

async function areas(issues) {
  reportAreas(await guessAreas(issues, 0.8, 1));
}

async function validate(issues) {
  reportAreas([...(await guessAreas(issues, 0.48, 0.64)), ...(await guessAreas(issues, 0.64, 0.8))]);
}

function reportAreas(results) {
  const within = (some, places) => percent(some.filter(({ rank }) => rank >= 0 && rank < places).length, some.length);
  const applied = results.filter(({ score }) => score >= DEFAULT_THRESHOLD);
  console.log(`Area, ${results.length} issues: top-1 ${within(results, 1)}, top-3 ${within(results, 3)}`);
  console.log(
    `  apply is set on ${percent(applied.length, results.length)}, and is right on ${within(applied, 1)} of those`,
  );
  const surest = results.toSorted((a, b) => b.score - a.score).slice(0, Math.ceil(0.4 * results.length));
  console.log(
    `  the surest 40%, down to a score of ${surest.at(-1).score.toFixed(2)}, are right on ${within(surest, 1)}`,
  );
  for (const [from, to] of [
    [0, 0.3],
    [0.3, 0.6],
    [0.6, 0.9],
    [0.9, 1.01],
  ]) {
    const band = results.filter(({ score }) => score >= from && score < to);
    console.log(
      `  mean score ${percent(
        band.reduce((sum, { score }) => sum + score, 0),
        band.length,
      )}: ${within(band, 1)} right (${band.length} issues)`,
    );
  }
}

async function types(issues) {
  // Numbers may repeat across projects.
  const all = issues.map((issue, number) => ({ ...issue, number }));
  async function macroF1(groups) {
    const results = [];
    for (const group of groups) {
      for (let fold = 0; fold < FOLDS; fold++) {
        const { type } = await (await historyOf(group.filter((_, at) => at % FOLDS !== fold))).train(new Map(), []);
        for (const issue of group.filter((_, at) => at % FOLDS === fold)) {
          const said = type.predict(issue);
          results.push({ truth: issue.labels[0], said: AS_LABEL[said] ?? said });
        }
      }
    }
    const count = (holds) => results.filter(holds).length;
    const f1 = (label) =>
      (2 * count(({ truth, said }) => truth === label && said === label)) /
      (count(({ truth }) => truth === label) + count(({ said }) => said === label));
    return ((f1("bug") + f1("feature") + f1("question")) / 3).toFixed(3);
  }
  const projects = [...new Set(all.map(({ repo }) => repo))].map((name) => all.filter(({ repo }) => repo === name));
  console.log(
    `Type, ${all.length} issues: macro F1 ${await macroF1([all])} with one model, ${await macroF1(projects)} with one for each project`,
  );
}

async function knowledgeOf(issues) {
  const embeddings = new Embeddings(new VectorStore(openDatabase(settings.home)), toolchain);
  await embeddings.ensure(issues.map(gistOf), console.error);
  return { history: await historyOf(issues), embeddings };
}

async function duplicates(issues) {
  const knowledge = await knowledgeOf(issues);
  const known = issues.filter((issue) => issue.duplicate_of?.length > 0);
  for (const [name, embeddings] of [
    ["words and embeddings", knowledge.embeddings],
    ["words alone", { known() {}, tryMake: () => new Map() }],
  ]) {
    const ranks = [];
    for (const issue of known) {
      const matches = await findSimilar(issue, { ...knowledge, embeddings }, console.error);
      ranks.push(matches.findIndex(({ entry }) => issue.duplicate_of.includes(entry.number)));
    }
    const recall = (places) => (ranks.filter((rank) => rank >= 0 && rank < places).length / ranks.length).toFixed(2);
    console.log(
      `Duplicates, ${known.length} known, by ${name}: recall ${recall(1)} in the first place, ${recall(10)} in the first ten`,
    );
  }
}

async function claims(issues) {
  const knowledge = await knowledgeOf(issues);
  let [claimed, marked] = [0, 0];
  for (const issue of issues) {
    const similar = (await findSimilar(issue, knowledge, console.error)).map((match) =>
      describeMatch(match, issue, knowledge, false),
    );
    const claim = similar.find(({ relation }) => relation === "duplicate");
    if (!claim) continue;
    // Maintainers keep either one of a pair.
    const other = issues.find(({ number }) => number === claim.number);
    const isMarked = [issue, other].some((one, at) => one.duplicate_of?.includes([other, issue][at].number));
    claimed++;
    if (isMarked) marked++;
    console.log(`#${issue.number} ${issue.title}\n  of #${claim.number} ${claim.title}${isMarked ? " (marked)" : ""}`);
  }
  console.log(`${claimed} claims, of which the file marks ${marked} as duplicates`);
}

const measures = {
  areas,
  validate,
  types,
  duplicates,
  claims,
  wishes: measureWishes,
  scale: (issues) => measureScale(issues, toolchain),
  speed: (issues, file) => measureSpeed(issues, file, toolchain),
};
const { values } = parseArgs({
  options: Object.fromEntries(Object.keys(measures).map((name) => [name, { type: "string" }])),
});
if (Object.keys(values).length === 0) {
  console.error(USAGE);
  process.exitCode = 2;
}
try {
  for (const [name, file] of Object.entries(values)) await measures[name](readIssues(file), file);
} finally {
  await toolchain.close();
}
