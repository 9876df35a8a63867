import { expect, onTestFinished, test } from "vitest";
import { embed } from "../../../src/features/triage/search/embedder.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";

test("the embedder stays loaded, and a text's vector does not depend on its company", async () => {
  const toolchain = new Toolchain(readSettings());
  onTestFinished(() => toolchain.close());
  const [alone] = await embed(toolchain, ["The lid is stuck"]);
  const [other, , again] = await embed(toolchain, ['A "quote",\nand a line', "", "The lid is stuck"]);
  expect(again).toEqual(alone);
  expect(other).not.toEqual(alone);
  expect(toolchain.resident("embedder").starts).toBe(1);
});
