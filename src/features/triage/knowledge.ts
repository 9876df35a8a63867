import type { TaskContext } from "../tool.js";
import type { History, Models } from "./history.js";
import type { TriageRecords } from "./record.js";
import type { Embeddings } from "./search/embeddings.js";

/** What a triage may draw on. The bot fills it from the store, and the CLI from `--history`. */
export interface Knowledge {
  history: History;
  models(): Promise<Models>;
  findings: TriageRecords;
  embeddings: Embeddings;
  /** False where embeddings are made in the background. Until they are there, search goes by words alone. */
  waitsForEmbeddings: boolean;
  /** `owner/name`, where it is known. */
  repository?: string;
  /** The skills that can be offered as a next step. */
  skills: string[];
}

export interface TriageContext extends TaskContext {
  knowledge(): Promise<Knowledge>;
}
