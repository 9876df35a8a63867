// Each repository's history in memory, kept in step with the store, and trained again as its labels change.
import { loadApiIndex } from "../features/triage/api-index.js";
import { findingSchema } from "../features/triage/finding.js";
import { History, type Models, type PastIssue } from "../features/triage/history.js";
import type { Knowledge } from "../features/triage/knowledge.js";
import { isAreaLabel } from "../features/triage/learn/area-names.js";
import { Embeddings } from "../features/triage/search/embeddings.js";
import { gistOf } from "../features/triage/search/terms.js";
import type { Database } from "../platform/store/database.js";
import { IssueStore, type StoredIssue } from "../platform/store/issues.js";
import { type Repository, RepositoryStore } from "../platform/store/repositories.js";
import { VectorStore } from "../platform/store/vectors.js";
import { breathe } from "../platform/support/pace.js";
import { silent } from "../platform/support/progress.js";
import { unique } from "../platform/support/text.js";
import type { Toolchain } from "../platform/toolchain.js";
import type { Log } from "./queue.js";

// A small history trains in a moment, so a triage waits for it. A large one trains behind, and at most this often.
const SMALL_HISTORY = 500;
const RETRAIN_MS = 3_600_000;

interface Shelf {
  history: History;
  loaded: Promise<void>;
  trained?: { models: Models; at: number; areas: string };
  training?: Promise<Models>;
}

export class Library {
  readonly repositories: RepositoryStore;
  readonly embeddings: Embeddings;
  private readonly shelves = new Map<number, Shelf>();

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
    store.save(issues.filter(({ number }) => !store.isGone(number)));
    const history = this.shelves.get(repositoryId)?.history;
    for (const { number } of history ? issues : []) {
      const stored = store.get(number);
      if (stored) history?.set(asTaught(stored, store));
    }
  }

  removeIssue(repositoryId: number, number: number): void {
    const store = this.issues(repositoryId);
    this.embeddings.forget([store.get(number) ?? []].flat().map(gistOf));
    store.remove(number);
    this.shelves.get(repositoryId)?.history.remove(number);
  }

  async removeRepository(repositoryId: number): Promise<void> {
    const gists: string[] = [];
    for (const issue of this.issues(repositoryId).all()) {
      gists.push(gistOf(issue));
      await breathe();
    }
    this.embeddings.forget(gists);
    this.repositories.remove(repositoryId);
    this.shelves.delete(repositoryId);
  }

  async knowledge({ repositoryId, owner, repo }: Repository): Promise<Knowledge> {
    const shelf = this.shelf(repositoryId);
    await shelf.loaded;
    return {
      history: shelf.history,
      models: () => this.models(repositoryId, shelf),
      findings: this.issues(repositoryId).findings(findingSchema),
      embeddings: this.embeddings,
      waitsForEmbeddings: false,
      repository: `${owner}/${repo}`,
      skills: this.skills,
    };
  }

  private shelf(repositoryId: number): Shelf {
    const known = this.shelves.get(repositoryId);
    if (known) return known;
    const store = this.issues(repositoryId);
    const history = new History((number) => store.get(number));
    function* taught(): Generator<PastIssue> {
      // A webhook that arrived meanwhile has put a newer version there.
      for (const issue of store.all()) if (!history.entry(issue.number)) yield asTaught(issue, store);
    }
    const shelf = { history, loaded: history.addAll(taught()) };
    shelf.loaded.catch(() => this.shelves.delete(repositoryId));
    this.shelves.set(repositoryId, shelf);
    return shelf;
  }

  private async models(repositoryId: number, shelf: Shelf): Promise<Models> {
    const { history, trained } = shelf;
    const { labels, owners } = this.repositories.state(repositoryId);
    const areas = unique([...labels.filter(isAreaLabel), ...Object.keys(owners)]);
    const small = history.size < SMALL_HISTORY;
    const due = small || history.unlearnt > history.size / 10 || Date.now() - (trained?.at ?? 0) > RETRAIN_MS;
    if (trained && trained.areas === areas.join() && !(history.unlearnt > 0 && due)) return trained.models;
    shelf.training ??= this.train(shelf, areas, labels).finally(() => {
      shelf.training = undefined;
    });
    if (!trained || small) return shelf.training;
    shelf.training.catch((error: unknown) => this.log.error({ err: error }, "Training failed"));
    return trained.models;
  }

  private async train(shelf: Shelf, areas: string[], labels: string[]): Promise<Models> {
    const isRetired = (area: string): boolean => labels.length > 0 && !labels.includes(area);
    const models = await shelf.history.train(await loadApiIndex(this.toolchain, silent), areas, isRetired);
    shelf.trained = { models, at: Date.now(), areas: areas.join() };
    return models;
  }
}

/** The bot must not learn from its own guesses, or its mistakes would feed themselves. */
function asTaught(issue: StoredIssue, store: IssueStore): PastIssue {
  const own = issue.labels.length > 0 ? store.unconfirmed(issue.number) : [];
  return { ...issue, labels: issue.labels.filter((label) => !own.includes(label)) };
}
