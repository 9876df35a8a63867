import fc from "fast-check";
import { expect, test } from "vitest";
import { elementHtml } from "../../../src/app/web/html.js";
import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { toTerminal } from "../../../src/platform/page/terminal.js";
import { parseMarkdown } from "../../../src/report/markdown.js";

const PIECES = [
  "`",
  "```",
  "~~~",
  "\n",
  "\r",
  " ",
  "|",
  "\\",
  "@team",
  "#12",
  "<!-- reprobot:auto -->",
  "</details>",
  "[a](b)",
  "http://a.test",
  "www.a.test",
  "*",
  "_",
  "\u202e",
  "x",
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(""));

function nodesOf(node) {
  return [node, ...(node.children ?? []).flatMap(nodesOf)];
}

test("no text can add to a link or to the operator's page", () => {
  const property = fc.property(hostile, (text) => {
    const links = nodesOf(
      parseMarkdown(toMarkdown([{ kind: "link", text: `See ${text}`, url: `https://own.test/${text}` }])),
    );
    expect(links.flatMap(({ url }) => (url ? new URL(url).host : []))).toEqual(["own.test"]);
    const tags = (said) =>
      elementHtml({ kind: "fold", title: said, body: [{ kind: "code", text: said }] }).source.match(/[<>"]/g);
    expect(tags(text)).toEqual(tags(""));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("no text can mention, link, add HTML or change the comment's structure", () => {
  const property = fc.property(hostile, (text) => {
    const page = [
      { kind: "text", text: `Said ${text}.` },
      { kind: "table", head: ["A", "B"], rows: [[`a ${text}`, "b"]] },
      { kind: "code", text },
      { kind: "heading", text: `On ${text}` },
      { kind: "quote", text: `It said ${text}.` },
      { kind: "text", text: "End" },
    ];
    const tree = parseMarkdown(toMarkdown(page));
    expect(tree.children.map(({ type }) => type)).toEqual([
      "paragraph",
      "table",
      "code",
      "heading",
      "blockquote",
      "paragraph",
    ]);
    expect(tree.children[1].children[1].children).toHaveLength(2);
    const nodes = nodesOf(tree);
    expect(
      nodes.filter(({ type }) => ["html", "link", "image", "emphasis", "strong", "delete"].includes(type)),
    ).toEqual([]);
    expect(nodes.filter(({ type, value }) => type === "text" && /[@#]\w|\u202e/.test(value))).toEqual([]);
  });
  fc.assert(property, { seed: 3, numRuns: 600 });
});

test("generics keep their angle brackets", () => {
  const [paragraph] = parseMarkdown(toMarkdown([{ kind: "text", text: "List<int> and `Span<T>`" }])).children;
  expect(paragraph.children.map(({ value }) => value)).toEqual(["List<int> and ", "Span<T>"]);
});

test("a page of any size fits a comment, with its finding and every fold closed", () => {
  const fold = { kind: "fold", title: "Output", body: [{ kind: "code", text: "`".repeat(100_000) }] };
  const markdown = toMarkdown([{ kind: "finding", strong: "Reproduced.", rest: "" }, ...Array(200).fill(fold)]);
  expect(markdown.length).toBeLessThanOrEqual(65_000);
  expect(markdown).toMatch(/^\*\*Reproduced\.\*\*[\s\S]*<\/details>\n\nThe rest does not fit in a comment\.$/);
});

test("output cannot drive a terminal", () => {
  expect(toTerminal([{ kind: "code", text: "\x1b[2Jgone" }], { color: false, details: true })).toBe(
    "    \\u001b[2Jgone",
  );
});
