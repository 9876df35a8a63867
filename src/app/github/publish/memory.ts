// What a comment carries for later workflow runs, which have no store. It is a hidden line after the comment's marker.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import * as z from "zod";
import { UNKEPT } from "../../../tools/results.js";

const LINE = /^<!-- reprobot:([\w-]+) -->\r?\n(?:<!-- reprobot-memory:([\w+/=]+) -->)?/;
/** The slot of the comment that nobody asked for. */
export const AUTOMATIC_SLOT = "auto";
/** Half of a comment. */
const MAX_LENGTH = 32_000;
const MAX_UNPACKED_BYTES = 2 * 1024 * 1024;

const memorySchema = z.object({
  /** The requests that this comment has answered in the last day, for the quotas. */
  uses: z.array(z.object({ key: z.string(), kind: z.string(), user: z.string(), at: z.number() })).default([]),
  /** The actions that GitHub itself does not show. */
  corrections: z.string().optional(),
  subscribers: z.string().optional(),
  /** The results of a draft, as it was shown. */
  draft: z.unknown().optional(),
});
export type Memory = z.infer<typeof memorySchema>;

export interface OwnComment {
  slot: string;
  memory?: Memory;
}

export function markerOf(slot: string): string {
  return `<!-- reprobot:${slot} -->`;
}

/** A draft that does not fit is noted as such, so that `--publish` does not take an older one for it. */
export function memoryLine(memory: Memory): string {
  const pack = (some: Memory): string => deflateRawSync(JSON.stringify(some)).toString("base64");
  const packed = [memory, { ...memory, draft: memory.draft && UNKEPT }]
    .map(pack)
    .find(({ length }) => length <= MAX_LENGTH);
  return packed ? `<!-- reprobot-memory:${packed} -->\n` : "";
}

/** Undefined for a comment that is not one of the bot's. A line that cannot be read counts as none. */
export function readComment(body: string): OwnComment | undefined {
  const [, slot, packed = ""] = LINE.exec(body) ?? [];
  if (!slot) return undefined;
  try {
    const json = inflateRawSync(Buffer.from(packed, "base64"), { maxOutputLength: MAX_UNPACKED_BYTES });
    return { slot, memory: memorySchema.parse(JSON.parse(json.toString())) };
  } catch {
    return { slot };
  }
}
