import { expect, test } from "vitest";
import { blocksOf, proseOf, readDocument } from "../../src/report/document.js";
import { readVersions } from "../../src/report/versions.js";
import { plainBody } from "../../src/report/words.js";

const CODE = 'var tea = Brew<int>("a" + 1);\nPour(tea);';
const REST = "\n\n### Actual behavior\n\nIt prints 4 on .NET 8.";
const escaped = CODE.replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
const fence = (text, tag = "csharp") => `\`\`\`${tag}\n${text}\n\`\`\``;

function reading(body) {
  const document = readDocument({ title: "", body });
  return {
    code: blocksOf(document).map(({ text }) => text.trim()),
    actual: proseOf(document, "actual"),
    versions: readVersions(document, false).failing,
    searched: /Brew<int>/.test(plainBody(body)),
  };
}

test.each([
  ["a fence inside a form's own", fence(fence(CODE)) + REST],
  ["<pre> with entities", `<pre><code>${escaped}</code></pre>${REST}`],
  ["<pre> with spans and <br>", `<pre><span class="k">${escaped.replace("\n", "</span><br>")}</pre>${REST}`],
  ["<details> with no empty line", `<details><summary>Code</summary>\n${fence(CODE)}\n</details>${REST}`],
  ["a fence that is left open", `\`\`\`csharp\n${CODE}${REST}`],
  ["a fence that is opened after text", `Like so: ${fence(CODE)}${REST}`],
  ["zero-width spaces", fence(CODE) + REST.replace("Actual", "Act\u200bual")],
  ["full-width digits", fence(CODE) + REST.replace("4", "４")],
])("%s is read as its clean twin", (_, body) => {
  expect(reading(body)).toEqual({ code: [CODE], actual: "It prints 4 on .NET 8.", versions: ["8"], searched: true });
});
