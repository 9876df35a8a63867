import { modelOf } from "../../../src/platform/model/model.js";
import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { pageOf } from "../../../src/tools/results.js";
import { contextWith } from "../../features/proposal/proposed.js";
import { ModelServer } from "../../helpers/model.js";

export const server = await new ModelServer().start();
export const toldOperator = [];
const context = await contextWith();

/** A job's context, with a fresh budget. */
export function withModel(api = "anthropic", env = {}) {
  return {
    ...context,
    model: modelOf(readSettings({ ...server.env(api), ...env }), (words) => toldOperator.push(words)),
  };
}

export const commentOf = (results) => toMarkdown(pageOf(results));
