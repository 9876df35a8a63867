// `--batch`: reads issues one by one, and prints a line for each as soon as it and all before it are done.
import { z } from "zod";
import { describeError, InputError, SetupError } from "../../platform/support/errors.js";
import { encodingOf } from "../../report/decode.js";
import type { Report } from "../../report/report.js";
import { explainReadError, MAX_BYTES, open, parseJsonInput, reportFromJson } from "./input.js";

// While one issue waits for a time-out, the next ones can use the cores.
const AT_ONCE = 2;
const MAX_WAITING = 32;
const MAX_ARRAY_LENGTH = 256_000_000;

export async function runBatch(
  file: string,
  work: (report: Report) => Promise<object>,
  print: (result: object) => void,
): Promise<void> {
  const working = new Set<Promise<unknown>>();
  const unprinted: Promise<void>[] = [];
  let count = 0;
  for await (const line of linesOf(file)) {
    count++;
    if (line.trim() === "") continue;
    const result = answer(line, `Line ${count}`, work);
    const slot: Promise<unknown> = result.then(() => working.delete(slot));
    working.add(slot);
    const printed = Promise.all([result, unprinted.at(-1)]).then(([value]) => print(value));
    // A failure is thrown where these are awaited, below.
    for (const pending of [slot, printed]) pending.catch(() => {});
    unprinted.push(printed);
    if (working.size >= AT_ONCE) await Promise.race(working);
    if (unprinted.length > MAX_WAITING) await unprinted.shift();
  }
  await unprinted.at(-1);
}

async function answer(line: string, name: string, work: (report: Report) => Promise<object>): Promise<object> {
  let number = Number(/^\s*\{\s*"number"\s*:\s*(\d+)/.exec(line)?.[1]) || null;
  try {
    if (line.length > MAX_BYTES) throw new InputError("too-large", `${name} is longer than ${MAX_BYTES} characters.`);
    number = numberIn(line) ?? number;
    return { number, ...(await work(reportFromJson(line, name))) };
  } catch (error) {
    // With no sandbox, no SDK or a wrong flag, every other line would fail in the same way.
    if (error instanceof SetupError && error.code !== "feed") throw error;
    if (error instanceof InputError && error.code.endsWith("-runtime")) throw error;
    return { number, error: describeError(error) };
  }
}

function numberIn(line: string): number | undefined {
  try {
    const { number } = JSON.parse(line) as { number?: unknown };
    return typeof number === "number" ? number : undefined;
  } catch {
    return undefined;
  }
}

/** One issue at a time, from JSON Lines or from the one array that `gh issue list --json` prints. */
export async function* linesOf(file: string): AsyncGenerator<string> {
  let array: string[] | undefined;
  let isFirst = true;
  for await (const line of textLinesOf(file)) {
    if (isFirst && /^\s*\[\s*([{\]]|$)/.test(line)) array = [];
    isFirst &&= line.trim() === "";
    if (array) array.push(line);
    else yield line;
  }
  if (array)
    for (const issue of z.array(z.unknown()).parse(parseJsonInput(array.join("\n"), file))) yield JSON.stringify(issue);
}

async function* textLinesOf(file: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let partial = "";
  try {
    for await (const chunk of open(file) as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      const lines = decoder.decode(chunk, { stream: true }).split("\n");
      // An overlong line is kept only up to the limit, which is enough to refuse it.
      lines[0] =
        partial.length > (/^\s*\[/.test(partial.slice(0, 100)) ? MAX_ARRAY_LENGTH : MAX_BYTES)
          ? partial
          : partial + lines[0];
      partial = lines.pop() ?? "";
      yield* lines;
    }
  } catch (error) {
    throw explainReadError(error, file);
  }
  yield partial;
}
