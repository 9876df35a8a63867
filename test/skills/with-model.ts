import { toMarkdown } from "../../src/render/markdown.js";
import { modelOf } from "../../src/skills/agent/model.js";
import { pageOf } from "../../src/skills/results.js";
import { readSettings } from "../../src/support/settings.js";
import { ModelServer } from "../helpers/model.js";
import { contextWith } from "../proposal/proposed.js";

export const server = await new ModelServer().start();
const context = await contextWith();

/** A job's context, with a fresh budget. */
export function withModel(api = "anthropic", env = {}) {
  return { ...context, model: modelOf(readSettings({ ...server.env(api), ...env })) };
}

export const commentOf = (results) => toMarkdown(pageOf(results));
