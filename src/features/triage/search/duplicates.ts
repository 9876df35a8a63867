// Ranks earlier issues by words and by meaning, and tells a duplicate from what is only related.
import type { Progress } from "../../../platform/support/progress.js";
import type { Similar } from "../evidence.js";
import type { IndexedIssue, Query } from "../history.js";
import type { Knowledge } from "../knowledge.js";
import { cosine } from "./embeddings.js";
import { gistOf } from "./terms.js";
import { saysTheSame } from "./twins.js";

const MEANING = 0.4;
// An issue from long ago loses up to this share of its score, and half of that after two months.
const RECENCY = 0.25;
const RECENT_DAYS = 60;
const CANDIDATES = 40;
const SHOWN = 10;
const DAY_MS = 86_400_000;

export interface Match {
  entry: IndexedIssue;
  words: number;
  /** Undefined until both issues are embedded. */
  meaning?: number;
  score: number;
}

export async function findSimilar(
  query: Query,
  knowledge: Knowledge,
  progress: Progress,
  signal?: AbortSignal,
): Promise<Match[]> {
  const { history, embeddings } = knowledge;
  const hits = history.search(query, CANDIDATES);
  const gist = gistOf(query);
  const wanted = [gist, ...hits.map(({ entry }) => entry.gist)];
  const vectors = wanted.map((text) => (hits.length > 0 ? embeddings.known(text) : undefined));
  // The issue's own embedding is worth the wait once the background has done the others.
  const waitsFor = knowledge.waitsForEmbeddings ? wanted.length : Number(vectors.some(Boolean));
  const missing = hits.length > 0 ? wanted.slice(0, waitsFor).filter((_, index) => !vectors[index]) : [];
  const made = await embeddings.tryMake(missing, progress, signal);
  const [own, ...others] = wanted.map((text, index) => vectors[index] ?? made.get(text));
  const meanings = others.map((other) => own && other && cosine(own, other));
  // The two scales must not be mixed in one ranking, so a few that are not embedded yet get an estimate.
  const embedded = meanings.filter((meaning) => meaning !== undefined).length >= 0.8 * hits.length;
  return hits
    .map(({ entry, score: words }, index) => {
      const meaning = embedded ? meanings[index] : undefined;
      const mixed = embedded ? (1 - MEANING) * words + MEANING * (meaning ?? Math.sqrt(words)) : words;
      // The same bug tends to be reported twice within weeks.
      const age = Math.max(0, (query.createdAt ?? Date.now()) - entry.createdAt) / DAY_MS;
      return { entry, words, meaning, score: mixed * (1 - RECENCY + RECENCY / (1 + age / RECENT_DAYS)) };
    })
    .sort((a, b) => b.score - a.score)
    .slice(0, SHOWN);
}

function isRelated({ words, meaning }: Match): boolean {
  return meaning === undefined ? words >= 0.45 : words >= 0.3 && meaning >= 0.65;
}

export function describeMatch(match: Match, query: Query, knowledge: Knowledge, sameFailure: boolean): Similar {
  const { number, title, open } = match.entry;
  const other = isRelated(match) ? knowledge.history.textOf(number) : undefined;
  // An author who links the other issue knows of it, and thinks this one different.
  const linked = new RegExp(`(#|/issues/)${number}\\b`).test(query.body);
  const apartMs = (query.createdAt ?? Date.now()) - match.entry.createdAt;
  const rarity = (term: string): number => knowledge.history.rarity(term);
  const duplicate =
    !linked && (sameFailure || (other !== undefined && saysTheSame(query, other, { ...match, apartMs, rarity })));
  const relation = duplicate ? "duplicate" : isRelated(match) || sameFailure ? "related" : "none";
  return { number, score: Math.round(match.score * 1000) / 1000, title, open, relation, sameFailure };
}
