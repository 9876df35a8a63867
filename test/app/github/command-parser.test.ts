import { expect, test } from "vitest";
import { findCommands } from "../../../src/app/github/intake/command-parser.js";

const wordsIn = (body) => findCommands(body, "my-bot").map(({ words }) => words);

test.each([
  ["/reprobot repro", [["repro"]]],
  ["Thanks.\r\n/Reprobot  repro --runtimes 8, 9\r\nMore text", [["repro", "--runtimes", "8,9"]]],
  ["@my-bot[bot]: help", [["help"]]],
  ["/reprobot\u00a0repro —minimize", [["repro", "--minimize"]]],
  ["/reprobot help\n/reprobot help\n/reprobot repro", [["help"], ["repro"]]],
  ["/reprobot", [[]]],
])("%j holds commands", (body, commands) => expect(wordsIn(body)).toEqual(commands));

test.each([
  "Try /reprobot repro",
  "`/reprobot repro`",
  "a `b\n/reprobot repro\nc` d",
  "```\n/reprobot repro\n```",
  "~~~\n/reprobot repro",
  "    /reprobot repro",
  "> /reprobot repro",
  "> They wrote:\n/reprobot repro",
  "<!--\n/reprobot repro\n-->",
  "Text <!--\n/reprobot repro\n-->",
  "/reprobots repro",
  "@someone repro",
])("%j holds none", (body) => expect(wordsIn(body)).toEqual([]));
