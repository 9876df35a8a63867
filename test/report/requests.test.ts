import fc from "fast-check";
import lzString from "lz-string";
import { expect, test } from "vitest";
import { readDocument } from "../../src/report/document.js";
import { linkedSources, sharpLabCode } from "../../src/report/links.js";
import { readRequests } from "../../src/report/requests.js";
import { output } from "../helpers/reports.js";

const read = (body) => readDocument({ title: "", body });
const JSON_POST = { method: "POST", path: "/teas", headers: [["Content-Type", "application/json"]], body: '{"a":1}' };

test.each([
  [
    output('curl -X POST https://localhost:7001/teas \\\n  -H "Content-Type: application/json" -d \'{"a":1}\''),
    [JSON_POST],
  ],
  [output('POST /teas HTTP/1.1\nHost: localhost\nContent-Type: application/json\n\n{"a":1}'), [JSON_POST]],
  [
    "Send a DELETE to `/teas/1`, then browse to http://localhost:5000/teas?page=2.",
    [
      { method: "DELETE", path: "/teas/1" },
      { method: "GET", path: "/teas?page=2" },
    ],
  ],
  [output("curl https://example.com/teas"), []],
])("the requests of %j", (body, requests) => expect(readRequests(read(body))).toMatchObject(requests));

test("whatever the text, a request goes to a path of the app", () => {
  const word = fc.constantFrom(
    "curl",
    "-X",
    "-d",
    "-H",
    "GET",
    "'",
    '"',
    "\\",
    "\n",
    "/a",
    "//b",
    "http://localhost:1/c",
    "http://other/d",
    "localhost@other",
    "`",
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 12 }), (words) =>
      readRequests(read(words.join(" "))).every(({ path }) => path.startsWith("/")),
    ),
    { seed: 19 },
  );
});

test.each([
  ["https://github.com/user-attachments/files/1/a.zip", [{ kind: "zip" }]],
  [
    "https://gist.github.com/someone/0123456789abcdef0123",
    [{ url: "https://gist.github.com/0123456789abcdef0123.git" }],
  ],
  ["https://github.com/someone/repro/tree/main/app", [{ name: "someone/repro", place: "main/app" }]],
  ["https://github.com.example.org/someone/repro", []],
  ["https://github.com/someone/repro/issues/1", []],
])("the link %s", (link, sources) =>
  expect(linkedSources(read(`<${link}>`), "https://github.com")).toMatchObject(sources),
);

test("a SharpLab link holds its code", () => {
  expect(sharpLabCode(`https://sharplab.io/#v2:${lzString.compressToBase64('t:run|@21\r\n@19(@@"a");')}`)).toBe(
    'using System;\nConsole.WriteLine(@"a");',
  );
});
