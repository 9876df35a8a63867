import { expect, test } from "vitest";
import { closedIssues } from "../../src/report/closing.js";

test.each([
  ...["close", "closes", "closed", "fix", "Fixes", "fixed", "resolve", "RESOLVES", "resolved"].map((word) => [
    `${word} #7`,
    [7],
  ]),
  ["Fixes: #7, and closes acme/Widgets#8.", [7, 8]],
  ["**Fixes** https://github.com/acme/widgets/issues/7", [7]],
  ["Fixes [#7](https://github.com/acme/widgets/issues/7) and fixes GH-8", [7, 8]],
  ["Fixes #7, #8", [7]],
  ["Fixes other/thing#7. See #8. It prefixes #9.", []],
  ["<!-- Fixes #7 -->\n`fixes #8`\n```\nfixes #9\n```", []],
])("%j closes %j", (body, numbers) => expect(closedIssues(body, "acme/widgets")).toEqual(numbers));
