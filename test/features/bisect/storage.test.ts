import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as z from "zod";
import { Journal } from "../../../src/features/bisect/journal.js";
import { folderWith } from "../../helpers/folders.js";

test("a journal replays each answer in turn, past a line that a crash cut short", async () => {
  const home = folderWith();
  let runs = 0;
  async function answers(count) {
    const journal = await Journal.open(home, "key", 7);
    const given = [];
    while (given.length < count) given.push(await journal.observe("same", z.number(), async () => ++runs));
    return { journal, given };
  }
  await answers(2);
  appendFileSync(`${home}/bisect/searches/key.jsonl`, '\n{"question":"same #3","ans');
  await answers(3);
  const { journal, given } = await answers(3);
  expect(given).toEqual([1, 2, 3]);
  await journal.discard();
  expect((await answers(1)).given).toEqual([4]);
});
