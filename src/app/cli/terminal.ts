import { createInterface } from "node:readline/promises";
// Results go to standard output, and progress to standard error.
import { visible } from "../../platform/page/escape.js";
import type { Page } from "../../platform/page/page.js";
import { toTerminal } from "../../platform/page/terminal.js";

import { ISSUE_REF } from "../../platform/support/text.js";

const CLEAR_LINE = "\r\x1b[K";

/** On a terminal each line replaces the last. */
export function progress(message: string): void {
  const line = visible(message);
  process.stderr.write(
    process.stderr.isTTY ? `${CLEAR_LINE}${line.slice(0, process.stderr.columns - 1)}` : `${line}\n`,
  );
}

export function endProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}

export function print(text: string): void {
  endProgress();
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value).replace(ISSUE_REF, "#$1"));
}

export function printPage(page: Page, details = false): void {
  print(toTerminal(page, { color: process.stdout.isTTY && process.stdout.hasColors(), details }));
}

/** Asks a question whose answer is no unless someone at a terminal says yes. */
export async function confirms(question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) return false;
  endProgress();
  const lines = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await lines.question(`\n${question} [y/N] `).catch(() => "");
  lines.close();
  return /^y(es)?$/i.test(answer.trim());
}
