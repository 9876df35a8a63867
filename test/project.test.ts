import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import * as z from "zod";
import { configSchema } from "../src/github/config.js";
import { reproEvidenceSchema } from "../src/repro/evidence.js";
import { bundled } from "../src/support/paths.js";
import { environmentSchema } from "../src/support/settings.js";

import { triageEvidenceSchema } from "../src/triage/evidence.js";

const read = (file) => readFileSync(bundled(file), "utf8");

function keysOf({ properties, additionalProperties }, prefix = "") {
  if (properties) return Object.entries(properties).flatMap(([key, value]) => keysOf(value, `${prefix}${key}.`));
  return additionalProperties?.properties ? keysOf(additionalProperties, `${prefix}<name>.`) : [prefix.slice(0, -1)];
}

test("the configuration page lists exactly the keys and variables that exist", () => {
  const documented = [...read("docs/configuration.md").matchAll(/^\| `([^`]+)` \|/gm)].map((match) => match[1]);
  const existing = [...keysOf(z.toJSONSchema(configSchema, { io: "input" })), ...Object.keys(environmentSchema.shape)];
  expect(documented.toSorted()).toEqual(existing.toSorted());
});

test("every field of the evidence is documented", () => {
  const page = read("skills/issue-triage/references/evidence.md");
  expect(
    Object.keys({ ...reproEvidenceSchema.shape, ...triageEvidenceSchema.shape }).filter(
      (key) => !new RegExp(`\`${key}(\\[\\])?\``).test(page),
    ),
  ).toEqual([]);
});

test("imports point down the list in the architecture page", () => {
  const layers = [...read("docs/architecture.md").matchAll(/^\| `(\w+)\/` \|/gm)].map((match) => match[1]);
  const layerOf = (file) => layers.indexOf(file.split("/")[0]);
  const files = readdirSync(bundled("src"), { recursive: true }).filter((file) => /\/.*\.ts$/.test(file));
  const upward = files.flatMap((file) =>
    [...read(`src/${file}`).matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map((match) => path.join(path.dirname(file), match[1]))
      .filter((target) => layerOf(file) < 0 || layerOf(target) < layerOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
});
