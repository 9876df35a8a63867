import fc from "fast-check";
import { expect, test } from "vitest";
import { findCommands } from "../../../src/app/github/intake/command-parser.js";

const SEEDED = { seed: 1, numRuns: 300 };
const word = fc.stringMatching(/^(--)?[a-z][a-z\d.]{0,8}$/);
const command = fc.array(word, { minLength: 1, maxLength: 4 });
const prose = fc.stringMatching(/^[A-Za-z][\w .,!?*@/]{0,40}$/);
const newline = fc.constantFrom("\n", "\r\n");

test("a command on a line of its own is found word for word, whatever prose and line ends surround it", () => {
  const property = fc.property(prose, command, prose, newline, (before, words, after, end) => {
    const found = findCommands([before, `/reprobot ${words.join("  ")}`, after].join(end), "app");
    expect(found.map((one) => one.words)).toEqual([words]);
  });
  fc.assert(property, SEEDED);
});

test("no nesting of quotes, code and HTML comments lets a command through", () => {
  const hidings = fc.constantFrom(
    (text) => text.replace(/^/gm, "> "),
    (text) => text.replace(/^/gm, "    "),
    (text, depth) => `${"`".repeat(3 + depth)}\n${text}\n${"`".repeat(3 + depth)}`,
    (text, depth) => `${"~".repeat(3 + depth)}text\n${text}\n${"~".repeat(3 + depth)}`,
    (text) => `<!--\n${text.replaceAll("-->", "")}\n-->`,
  );
  const property = fc.property(command, fc.array(hidings, { minLength: 1, maxLength: 4 }), (words, layers) => {
    expect(
      findCommands(layers.reduce((text, hide, depth) => hide(text, depth), `/reprobot ${words.join(" ")}`)),
    ).toEqual([]);
  });
  fc.assert(property, SEEDED);
});
