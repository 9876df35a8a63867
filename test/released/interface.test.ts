// interface.txt lists what releases have promised. Add to it at each release, and never remove a line.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as z from "zod";
import { createProgram } from "../../src/app/cli/program.js";
import { configSchema } from "../../src/app/github/config/config.js";
import { environmentSchema } from "../../src/platform/support/settings.js";
import { TOOLS } from "../../src/tools/registry.js";
import { cli } from "../helpers/cli.js";

const promised = readFileSync(new URL("interface.txt", import.meta.url), "utf8")
  .trim()
  .split("\n");

function pathsOf(schema, path) {
  return [
    path,
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => pathsOf(inner, `${path}.${key}`)),
    ...(schema.items ? pathsOf(schema.items, `${path}.[]`) : []),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((inner) => pathsOf(inner, path)),
  ];
}

function pathsIn(value, path) {
  const inner = value && typeof value === "object" ? Object.entries(value) : [];
  return [path, ...inner.flatMap(([key, one]) => pathsIn(one, `${path}.${Array.isArray(value) ? "[]" : key}`))];
}

function flagsOf(command, words) {
  const flags = ["--help", ...command.options.map(({ long }) => long)].map((flag) => `${words} ${flag}`);
  return [...flags, ...command.commands.flatMap((inner) => flagsOf(inner, `${words} ${inner.name()}`))];
}

test("every released command, flag, JSON field, config key and variable still exists", async () => {
  const present = new Set([
    ...flagsOf(createProgram(), "reprobot"),
    ...TOOLS.flatMap(({ name, output }) => pathsOf(z.toJSONSchema(output), `json ${name}`)),
    ...pathsIn(JSON.parse((await cli(["skills", "list", "--json"])).stdout), "json skills"),
    ...pathsOf(z.toJSONSchema(configSchema, { io: "input" }), "config"),
    ...Object.keys(environmentSchema.shape).map((name) => `variable ${name}`),
  ]);
  expect(promised.length).toBeGreaterThan(400);
  expect(promised.filter((line) => !present.has(line))).toEqual([]);
});
