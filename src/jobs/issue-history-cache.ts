// Each repository's history in memory, kept in step with the store, and trained again as its labels change.

import { LRUCache } from "lru-cache";
import {
  areaScheme,
  Embeddings,
  gistOf,
  History,
  type Knowledge,
  loadApiIndex,
  type Models,
  type PastIssue,
  triageRecordSchema,
} from "../features/triage/index.js";
import { DAY_MS } from "../platform/cache/evict.js";
import type { Database } from "../platform/store/database.js";
import { IssueStore, type StoredIssue } from "../platform/store/issues.js";
import { type InstalledRepository, RepositoryStore } from "../platform/store/repositories.js";
import { VectorStore } from "../platform/store/vectors.js";
import { yieldToEventLoop } from "../platform/support/pace.js";
import { silent } from "../platform/support/progress.js";
import { unique } from "../platform/support/text.js";
import type { Toolchain } from "../platform/toolchain.js";
import type { Log } from "./queue.js";

// A small history trains in a moment, so a triage waits for it. A large one trains behind, and at most this often.
const SMALL_HISTORY = 500;
const RETRAIN_MS = 3_600_000;
/** A small history is also indexed again in a moment, so only those used last stay in memory. */
const MAX_SMALL_HISTORIES = 20;

interface CachedHistory {
  history: History;
  loaded: Promise<void>;
  isLoaded?: boolean;
  trained?: { models: Models; at: number; areas: string };
  training?: Promise<Models>;
}

export class IssueHistoryCache {
  readonly repositories: RepositoryStore;
  readonly embeddings: Embeddings;
  private readonly histories = new LRUCache<number, CachedHistory>({
    ttl: DAY_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });

  constructor(
    private readonly database: Database,
    private readonly toolchain: Toolchain,
    private readonly skills: string[],
    private readonly log: Log,
  ) {
    this.repositories = new RepositoryStore(database);
    this.embeddings = new Embeddings(new VectorStore(database), toolchain);
  }

  issues(repositoryId: number): IssueStore {
    return new IssueStore(this.database, repositoryId);
  }

  save(repositoryId: number, issues: StoredIssue[]): void {
    const store = this.issues(repositoryId);
    const before = issues.flatMap(({ number }) => store.get(number) ?? []);
    store.save(issues.filter(({ number }) => !store.isGone(number)));
    // An edit would otherwise leave the embedding of the old text behind for ever.
    const replaced = before.filter((old) => gistOf(old) !== gistOf(store.get(old.number) ?? old));
    if (replaced.length > 0) this.embeddings.forget(replaced.map(gistOf));
    const history = this.histories.peek(repositoryId)?.history;
    for (const { number } of history ? issues : []) {
      const stored = store.get(number);
      if (stored) history?.set(asTaught(stored, store));
    }
    // Edits would otherwise grow the index for ever. The next triage makes it anew.
    if (history && history.gaps > Math.max(history.size, SMALL_HISTORY)) this.histories.delete(repositoryId);
  }

  /** With another scheme, the history is indexed anew. */
  noteAreaLabels(repositoryId: number, areaLabels?: string[]): void {
    if (JSON.stringify(this.repositories.state(repositoryId).areaLabels) === JSON.stringify(areaLabels)) return;
    this.repositories.update(repositoryId, { areaLabels });
    this.histories.delete(repositoryId);
  }

  removeIssue(repositoryId: number, number: number): void {
    const store = this.issues(repositoryId);
    this.embeddings.forget([store.get(number) ?? []].flat().map(gistOf));
    store.remove(number);
    this.histories.peek(repositoryId)?.history.remove(number);
  }

  async removeRepository(repositoryId: number): Promise<void> {
    const gists: string[] = [];
    for (const issue of this.issues(repositoryId).all()) {
      gists.push(gistOf(issue));
      await yieldToEventLoop();
    }
    this.embeddings.forget(gists);
    this.repositories.remove(repositoryId);
    this.histories.delete(repositoryId);
  }

  async knowledge({ repositoryId, owner, repo }: InstalledRepository): Promise<Knowledge> {
    const cached = this.cached(repositoryId);
    await cached.loaded;
    cached.isLoaded = true;
    const small = [...this.histories].filter(([, { history, isLoaded }]) => isLoaded && history.size < SMALL_HISTORY);
    for (const [id] of small.slice(MAX_SMALL_HISTORIES)) this.histories.delete(id);
    return {
      history: cached.history,
      models: () => this.models(repositoryId, cached),
      findings: this.issues(repositoryId).findings(triageRecordSchema),
      embeddings: this.embeddings,
      waitsForEmbeddings: false,
      repository: `${owner}/${repo}`,
      skills: this.skills,
    };
  }

  private cached(repositoryId: number): CachedHistory {
    const known = this.histories.get(repositoryId);
    if (known) return known;
    const store = this.issues(repositoryId);
    const history = new History(
      (number) => store.get(number),
      areaScheme(this.repositories.state(repositoryId).areaLabels),
    );
    function* taught(): Generator<PastIssue> {
      // A webhook that arrived meanwhile has put a newer version there.
      for (const issue of store.all()) if (!history.entry(issue.number)) yield asTaught(issue, store);
    }
    const cached = { history, loaded: history.addAll(taught()) };
    cached.loaded.catch(() => this.histories.delete(repositoryId));
    this.histories.set(repositoryId, cached);
    return cached;
  }

  private async models(repositoryId: number, cached: CachedHistory): Promise<Models> {
    const { history, trained } = cached;
    const { labels, owners } = this.repositories.state(repositoryId);
    const areas = unique([...labels.filter(history.isArea), ...Object.keys(owners)]);
    const small = history.size < SMALL_HISTORY;
    const due = small || history.unlearnt > history.size / 10 || Date.now() - (trained?.at ?? 0) > RETRAIN_MS;
    if (trained && trained.areas === areas.join() && !(history.unlearnt > 0 && due)) return trained.models;
    cached.training ??= this.train(cached, areas, labels).finally(() => {
      cached.training = undefined;
    });
    if (!trained || small) return cached.training;
    cached.training.catch((error: unknown) => this.log.error({ err: error }, "Training failed"));
    return trained.models;
  }

  private async train(cached: CachedHistory, areas: string[], labels: string[]): Promise<Models> {
    const isRetired = (area: string): boolean => labels.length > 0 && !labels.includes(area);
    const models = await cached.history.train(await loadApiIndex(this.toolchain, silent), areas, isRetired);
    cached.trained = { models, at: Date.now(), areas: areas.join() };
    return models;
  }
}

/** The bot must not learn from its own guesses, or its mistakes would feed themselves. */
function asTaught(issue: StoredIssue, store: IssueStore): PastIssue {
  const own = issue.labels.length > 0 ? store.unconfirmed(issue.number) : [];
  return { ...issue, labels: issue.labels.filter((label) => !own.includes(label)) };
}
