import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { blocksOf, readDocument } from "../../src/report/document.js";
import { parseMarkdown } from "../../src/report/markdown.js";
import { MAX_BODY_LENGTH } from "../../src/report/report.js";

const SEEDED = { seed: 2, numRuns: 300 };
const PIECES = [
  "\n",
  "\n\n",
  "### Expected behavior",
  "```",
  "```cs",
  "`",
  "> ",
  "- ",
  "<details>",
  "<!--",
  "-->",
  "|",
  "**",
  "[",
  "](",
  "x();",
  "\0",
  "\ud800",
  " ",
];
const noise = fc.array(fc.constantFrom(...PIECES), { maxLength: 25 }).map((pieces) => pieces.join(""));
const read = (body) => readDocument({ title: "", body });

test("any text is read, and the same with the web form's line ends", () => {
  fc.assert(
    fc.property(noise, (body) => void expect(read(body.replaceAll("\n", "\r\n")).parts).toEqual(read(body).parts)),
    SEEDED,
  );
});

test("a long text, which is parsed in windows, has the blocks that one parse of it has", () => {
  const blocksIn = ({ children }) =>
    children.map(({ type, position }) => `${type} ${position.start.line} ${position.end.line}`);
  const property = fc.property(fc.array(noise, { minLength: 100, maxLength: 150 }), (pieces) => {
    const text = pieces.join("\n\n");
    const whole = fromMarkdown(text, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] });
    expect(blocksIn(parseMarkdown(text))).toEqual(blocksIn(whole));
  });
  fc.assert(property, { ...SEEDED, numRuns: 30 });
});

test("fenced C# comes out as it went in, in order, in a quote or a list too", () => {
  const code = fc.stringMatching(/^var [a-z]{1,5} = "[\w<>&*#|` ]{0,12}";$/);
  const place = fc.constantFrom(["", ""], ["> ", "> "], ["- ", "  "], ["1. ", "   "]);
  const property = fc.property(fc.array(fc.tuple(code, place), { minLength: 1, maxLength: 4 }), (blocks) => {
    const fenced = blocks.map(([text, [first, rest]]) => `${first}\`\`\`csharp\n${rest}${text}\n${rest}\`\`\``);
    expect(blocksOf(read(fenced.join("\n\nThen:\n\n"))).map(({ text }) => text)).toEqual(blocks.map(([text]) => text));
  });
  fc.assert(property, SEEDED);
});

test("any text past the size limit is refused with that limit", () => {
  fc.assert(
    fc.property(
      noise,
      (piece) => void expect(() => read("".padEnd(MAX_BODY_LENGTH + 1, `${piece}.`))).toThrow(`${MAX_BODY_LENGTH}`),
    ),
    { ...SEEDED, numRuns: 20 },
  );
});
