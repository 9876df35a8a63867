import { expect, test } from "vitest";
import { readDocument } from "../../src/report/document.js";
import { readLibraryVersions } from "../../src/report/library-versions.js";
import { readVersions } from "../../src/report/versions.js";

const known = ["0.41.0", "6.5.0", "8.0.0", "11.0.2", "12.0.1", "12.0.3", "13.0.1", "13.0.3"];
const documentOf = (body) => readDocument({ title: "", body });

test.each([
  ["We are on v13, in a .NET Core 3.1 worker.", ["13"], []],
  ["It began after updating to 12.0.3.", ["12.0.3"], []],
  ["### Version\n\n13.0.3", ["13.0.3"], []],
  ["### Version\n\n13", ["13"], []],
  ["- OS: Windows 11\n- Version: 12.0.1\n- Terminal: Windows Terminal 1.22", ["12.0.1"], []],
  ["Json.NET 13.0.1 on .NET 8.0.3", ["13.0.1"], []],
  ["While moving to .NET 8 we bumped it from 6.5 to 8.0.0.", ["8.0.0"], ["6.5"]],
  ["Fails in 13.0.1. Going back to 12.0.3 helps.", ["13.0.1"], ["12.0.3"]],
  ["It works in 11.0.2 and 12.0.1, but not in 13.x.", ["13"], ["11.0.2", "12.0.1"]],
  ["This test is red for me (0.41, net9.0):", ["0.41"], []],
  ["Version `12.0.3`, with Other.Library 8.0.0", ["12.0.3"], []],
  ["On the latest release it throws.", ["13.0.3"], []],
  ["On the latest .NET it throws.", [], []],
  ['It returns 12.0 in 6.5 seconds, and `Parse("8.0.0")` fails on Ubuntu 12.04.', [], []],
  ["The server at 192.168.0.1 says so.", [], []],
])("%j", (body, failing, working) => {
  expect(readLibraryVersions(documentOf(body), { id: "Acme.Json", known, latest: "13.0.3" })).toEqual({
    failing,
    working,
  });
});

test("a library's version is no release of .NET", () => {
  const document = documentOf("Json.NET 11.0.2 on .NET 8\n\n### Version\n\n13.0.3");
  expect(readVersions(document, true).failing).toEqual(["8"]);
});
