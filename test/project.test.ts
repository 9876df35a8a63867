import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import * as z from "zod";
import { configSchema } from "../src/app/github/config/config.js";
import { bundled } from "../src/platform/support/paths.js";
import { environmentSchema } from "../src/platform/support/settings.js";
import { TOOLS } from "../src/tools/registry.js";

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

test("the JSON Schema for editors is the config's, with the page's words; `vitest -u` writes it", async () => {
  const rows = read("docs/configuration.md").matchAll(/^\| `([^`]+)` \|[^|]+\| (.+) \|$/gm);
  const schema = z.toJSONSchema(configSchema, { io: "input" });
  for (const [, key, meaning] of [...rows].filter(([, name]) => keysOf(schema).includes(name))) {
    const node = key.split(".").reduce((at, part) => at.properties?.[part] ?? at.additionalProperties, schema);
    node.description = meaning.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
  }
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(bundled("reprobot.schema.json"));
});

test("every field of every tool's evidence is documented in a skill", () => {
  // Only the pages of the skill that offers a tool count, since short names such as `status` occur in all.
  const pagesOf = (tool) =>
    readdirSync(bundled("skills"))
      .filter((skill) => read(`skills/${skill}/workflow.yml`).includes(`tool: ${tool}\n`))
      .flatMap((skill) =>
        readdirSync(bundled(`skills/${skill}/references`)).map((file) => read(`skills/${skill}/references/${file}`)),
      )
      .join("");
  const fields = TOOLS.flatMap(({ name, output }) => Object.keys(output.shape).map((key) => [name, key]));
  expect(fields.filter(([tool, key]) => !new RegExp(`\`${key}(\\[\\])?\``).test(pagesOf(tool)))).toEqual([]);
});

test("every link between the pages leads to a file and a heading", () => {
  const under = (folder) => readdirSync(bundled(folder), { recursive: true }).map((file) => `${folder}/${file}`);
  const pages = [...readdirSync(bundled()), ...under("docs"), ...under("skills")].filter((file) =>
    file.endsWith(".md"),
  );
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.+)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, to, anchor]) => {
      const target = to ? path.join(path.dirname(page), to) : page;
      return existsSync(bundled(target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
