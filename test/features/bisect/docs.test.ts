import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bisectConfigSchema } from "../../../src/features/bisect/config.js";
import { bisectEvidenceSchema } from "../../../src/features/bisect/evidence.js";
import { RUNTIME_SCRIPT } from "../../../src/features/bisect/scripts/script.js";
import { bundled } from "../../../src/platform/support/paths.js";

function missing(file, words) {
  const page = readFileSync(bundled(file), "utf8").replaceAll("[]`", "`");
  return words.filter((word) => !page.includes(`\`${word}\``));
}

test("the skill names every field and status", () => {
  const { shape } = bisectEvidenceSchema;
  const words = [...Object.keys(shape), ...shape.status.options];
  expect(missing("skills/performance-investigation/references/bisect.md", words)).toEqual([]);
});

test("the manual names every key of a recipe, and the runtime's commands", () => {
  const keys = Object.keys(bisectConfigSchema.omit({ project: true, paths: true }).shape);
  expect(missing("docs/bisect.md", keys)).toEqual([]);
  expect(missing("docs/dotnet-runtime.md", [RUNTIME_SCRIPT.build, RUNTIME_SCRIPT.output])).toEqual([]);
});
