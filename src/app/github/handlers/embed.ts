// Trains on a synced repository and embeds its issues, newest first, stepping aside for other work between batches.
import { RetryLater } from "../../../jobs/failures.js";
import { yieldToEventLoop } from "../../../platform/support/pace.js";
import type { JobContext } from "./handler.js";

const BATCH = 200;
// Among fewer issues than this, words alone find the duplicate, and the model is not worth its download.
const FEWEST_ISSUES = 50;

export async function handleEmbed({ tools, store }: JobContext): Promise<string> {
  if (store.hasWork("sandbox")) throw new RetryLater("Waiting for people's jobs", 2000);
  const { history, embeddings, models } = await tools.knowledge();
  await models();
  if (history.size < FEWEST_ISSUES) return "Too few issues to embed";
  const missing: string[] = [];
  for (const { gist } of history.all().reverse()) {
    if (!embeddings.known(gist) && missing.push(gist) > BATCH) break;
    await yieldToEventLoop();
  }
  await embeddings.ensure(missing.slice(0, BATCH), tools.progress, tools.signal);
  if (missing.length > BATCH) throw new RetryLater("Embedding", 0);
  return "Every issue is embedded";
}
