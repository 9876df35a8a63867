// Seeded properties of the readers of versions and of requests.

import fc from "fast-check";
import { expect, test } from "vitest";
import { readDocument } from "../../src/report/document.js";
import { readLibraryVersions } from "../../src/report/library-versions.js";
import { readRequests } from "../../src/report/requests.js";
import { readVersions } from "../../src/report/versions.js";

const RUNS = { seed: 20, numRuns: 200 };
const documentOf = (body) => readDocument({ title: "", body });
const version = fc.tuple(fc.integer({ min: 1, max: 40 }), fc.nat(30), fc.nat(30)).map((parts) => parts.join("."));
const word = fc.stringMatching(/^[a-z]{1,8}$/);

test("the version that works and the one that fails are told apart, and .NET's is neither", () => {
  const sentences = [
    (good, bad) => `It works in ${good}. It fails in ${bad}.`,
    (good, bad) => `After updating from ${good} to ${bad} it throws.`,
    (good, bad) => `Widgets v${bad} throws, but ${good} works fine.`,
    (good, bad) => `I had to downgrade from ${bad} to ${good}.`,
  ];
  const property = fc.property(
    fc.uniqueArray(version, { minLength: 3, maxLength: 3 }),
    fc.constantFrom(...sentences),
    fc.constantFrom("\n", "\r\n"),
    ([good, bad, dotnet], sentence, end) => {
      const document = documentOf(`${sentence(good, bad)}${end}${end}I use .NET ${dotnet} on Linux.`);
      expect(readLibraryVersions(document, { id: "Acme.Widgets", known: [good, bad, dotnet] })).toEqual({
        failing: [bad],
        working: [good],
      });
    },
  );
  fc.assert(property, RUNS);
});

test("a request reads the same as curl and as an http block, and one to another host is never sent", () => {
  const route = fc.array(word, { minLength: 1, maxLength: 3 }).map((parts) => `/${parts.join("/")}`);
  const property = fc.property(
    fc.constantFrom("POST", "PUT", "PATCH"),
    route,
    word,
    word,
    (method, path, key, value) => {
      const body = JSON.stringify({ [key]: value });
      const forms = (host) => [
        `\`\`\`sh\ncurl -X ${method} ${host}${path} -H 'Content-Type: application/json' -d '${body}'\n\`\`\``,
        `\`\`\`http\n${method} ${host}${path} HTTP/1.1\nContent-Type: application/json\n\n${body}\n\`\`\``,
      ];
      const read = (host) => forms(host).map((form) => readRequests(documentOf(form)));
      const request = { method, path, body, headers: [["Content-Type", "application/json"]] };
      expect(read("http://localhost:5000")).toEqual([[request], [request]]);
      expect(read(`https://${key}.example.test`)).toEqual([[], []]);
    },
  );
  fc.assert(property, RUNS);
});

test("whatever the text, only numbers come out as versions, and only paths as addresses", () => {
  const pieces = [
    "curl ",
    "GET ",
    "-X ",
    "-d ",
    "'",
    '"',
    "`",
    "```\n",
    "\n",
    "/",
    "localhost",
    ":",
    "v",
    "1",
    ".",
    "0",
    "-rc",
    " to ",
    ".NET ",
    "version ",
    "@",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" }).map((parts) => parts.join(""));
  const property = fc.property(text, (body) => {
    const document = documentOf(body);
    const named = [readVersions(document), readLibraryVersions(document, {})].flatMap(({ failing, working }) => [
      ...failing,
      ...working,
    ]);
    expect(named.filter((one) => !/^\d+(\.\d+){0,3}(-[\w.-]+)?$/.test(one))).toEqual([]);
    expect(readRequests(document).filter(({ method, path }) => !/^[A-Z]+ \/[^\n]*$/.test(`${method} ${path}`))).toEqual(
      [],
    );
  });
  fc.assert(property, { ...RUNS, numRuns: 1000 });
});
