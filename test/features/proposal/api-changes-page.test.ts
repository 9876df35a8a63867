import { expect, test } from "vitest";
import { apiChangesPage } from "../../../src/features/proposal/api-changes-page.js";
import { error } from "../../../src/features/proposal/finding.js";

const unbuilt = error("build", "The base does not build here.");
const broken = error("binary-break", "`A.B()` was removed.");

test.each([
  [["void A()"], [], "This adds 1 public API, with no break."],
  [["void A()"], [unbuilt], "This adds 1 public API."],
  [["void A()"], [unbuilt, broken], "This adds 1 public API, with 1 break."],
  [[], [], "No public API is added or removed."],
  [[], [unbuilt], "The public API could not be compared."],
])("only a whole comparison rules a break out (%#)", (added, findings, strong) => {
  const changes = { head: "abc", built: true, added, removed: [], undocumented: [], referenceFiles: [], findings };
  expect(apiChangesPage(changes)[0]).toMatchObject({ strong });
});
