// Does a job's work once. The evidence is stored before anything is published, so a retry does not run again.
import { type Page, text } from "../platform/page/page.js";
import type { Job, JobStore } from "../platform/store/jobs.js";
import { describeError, InputError } from "../platform/support/errors.js";
import { newsOf, pageOf, type Results, resultsSchema } from "../tools/results.js";
import { storedForm } from "./stored-evidence.js";

export interface Answer {
  results: Results;
  page: Page;
  /** Whether it deserves a comment that nobody asked for. */
  news: boolean;
  /** Why there are no results, where the input was refused. */
  refusal?: InputError;
}

export async function answer(job: Job, store: JobStore, work: () => Promise<Results>): Promise<Answer> {
  try {
    const results = resultsSchema.safeParse(job.evidence).data ?? (await work());
    store.saveEvidence(job.id, storedForm(results));
    return { results, page: pageOf(results), news: newsOf(results).length > 0 };
  } catch (error) {
    if (error instanceof InputError)
      return { results: [], page: [text(describeError(error))], news: false, refusal: error };
    throw error;
  }
}
