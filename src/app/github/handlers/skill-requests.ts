// `run <skill>` and requests in plain words: what their giver may have done, and what the model asks for in return.
import type * as z from "zod";
import { areaScheme } from "../../../features/triage/index.js";

import { InputError } from "../../../platform/support/errors.js";
import { quote, unique } from "../../../platform/support/text.js";
import type { Report } from "../../../report/report.js";
import { routeRequest, runSkill } from "../../../tools/agent/run-skill.js";
import type { ToolContext } from "../../../tools/registry.js";
import type { Results } from "../../../tools/results.js";
import { skillNamed } from "../../../tools/skills/loader.js";
import { ROLES, type Role } from "../../../tools/skills/workflow.js";
import { hasRole } from "../client/permissions.js";
import { toolDefaults } from "../config/config.js";
import type { askSchema } from "../intake/payloads.js";
import { commandsOf, roleFor } from "./commands.js";
import type { JobContext } from "./handler.js";

export type Ask = z.infer<typeof askSchema>;

/** A model gets no tool that the person could not run by a command. */
export function askOf(
  name: string | undefined,
  request: string,
  role: Role,
  context: JobContext,
): { ask: Ask; role: Role } {
  const { skills, brokenSkills: broken, config } = context;
  const wanted = name === undefined ? skills : [skillNamed(name, { skills, broken })];
  const open = wanted.filter((skill) => hasRole(role, roleFor(skill, config)));
  const [first] = wanted;
  if (open.length === 0) {
    const needs =
      name && first ? `${quote(name)} needs the ${roleFor(first, config)} role` : "That needs a higher role";
    throw new InputError("role", `${needs} in this repository.`, "Ask a maintainer to run it.");
  }
  const commands = commandsOf(skills, config).filter((command) => hasRole(role, command.role));
  const tools = unique(commands.flatMap(({ steps }) => steps.map(({ tool }) => tool)));
  const ask = { skills: open.map((skill) => skill.name), named: name !== undefined, request, tools };
  const roles = open.map((skill) => roleFor(skill, config));
  return { ask, role: ROLES.findLast((one) => roles.includes(one)) ?? role };
}

export function answerAsk(ask: Ask, report: Report, context: JobContext, tools: ToolContext): Promise<Results> {
  const { config, brokenSkills: broken } = context;
  const skills = ask.skills.map((name) => skillNamed(name, { skills: context.skills, broken }));
  const defaults = toolDefaults(config);
  const asked = {
    report,
    request: ask.request,
    tools: Object.fromEntries(ask.tools.map((tool) => [tool, defaults[tool] ?? {}])),
    labels: config.model.labels,
  };
  if (ask.named && skills[0]) return runSkill(skills[0], asked, tools);
  if (!tools.model) throw new InputError("no-model", "A request in plain words needs a model, and none is set.");
  return routeRequest(skills, asked, tools.model, tools);
}

export async function actOnModelRequest(results: Results, { config, publisher, log }: JobContext): Promise<void> {
  const label = results.at(-1)?.model?.label;
  if (!label) return;
  if (!config.model.labels.includes(label))
    return log.info({ label }, "The model asked for a label that is not allowed");
  const isArea = areaScheme(config.triage.areaLabels);
  if (isArea(label)) await publisher.label("area-label", label, isArea);
  else await publisher.label("model-label", label);
}
