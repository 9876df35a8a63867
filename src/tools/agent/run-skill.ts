// Runs a skill by name or for a request in plain words: a model follows it, or else its workflow runs.
import * as z from "zod";
import { converse } from "../../platform/model/converse.js";
import { type Model, ModelFailed } from "../../platform/model/model.js";
import { InputError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";
import { parseFlags } from "../flags.js";
import type { ToolContext } from "../registry.js";
import { MODEL, type Results } from "../results.js";
import type { Skill } from "../skills/loader.js";
import { openFlags, runSteps, withOptions } from "../skills/run-steps.js";
import type { Step } from "../skills/workflow.js";
import { followSkill, type SkillRequest } from "./follow-skill.js";

const NONE = "none";

export async function runSkill(skill: Skill, asked: SkillRequest, context: ToolContext): Promise<Results> {
  const { model } = context;
  if (!model && !skill.workflow)
    throw new InputError(
      "no-model",
      `${quote(skill.name)} has no \`workflow.yml\`, so it needs a model, and none is set.`,
    );
  let failure: Results = [];
  try {
    if (model) return await followSkill(skill, asked, model, context);
  } catch (error) {
    failure = failed(error, model);
  }
  const steps = stepsFor(skill, asked);
  return [...(await runSteps(steps, asked.report, { ...context, model: undefined })), ...failure];
}

/** The model sees the skills' names and descriptions, and nothing of the report. */
export async function routeRequest(
  skills: Skill[],
  asked: SkillRequest,
  model: Model,
  context: ToolContext,
): Promise<Results> {
  const list = skills.map(({ name, description }) => `${name}: ${description}`).join("\n");
  try {
    const choice = await converse(model, {
      instructions: `Choose the skill that fits a maintainer's request, or ${NONE}.\n\n${list}`,
      prompt: asked.request,
      answer: z.object({ skill: z.enum([NONE, ...skills.map(({ name }) => name)]) }),
      fromText: (text) => ({ skill: text.trim() }),
      signal: context.signal,
    });
    const skill = skills.find(({ name }) => name === choice.skill);
    if (skill) return await runSkill(skill, asked, context);
    throw new ModelFailed("it found no skill for that request");
  } catch (error) {
    return failed(error, model);
  }
}

/** The command that the request begins with, else what the skill does for a new issue, else its first command. */
function stepsFor({ workflow }: Skill, { request, tools }: SkillRequest): Step[] {
  const [word, ...flags] = request.trim().split(/\s+/);
  const commands = Object.entries(workflow?.commands ?? {});
  const named = commands.find(([name]) => name === word)?.[1].steps;
  // The rest is parsed only if it starts with a flag, since a plain sentence may begin with a command's name too.
  const given = named && flags[0]?.startsWith("-") ? parseFlags(flags, openFlags(named)) : {};
  const automatic = workflow?.triggers.flatMap(({ on, steps }) => (on.includes("issues.opened") ? steps : [])) ?? [];
  return withOptions(named ?? (automatic.length > 0 ? automatic : (commands[0]?.[1].steps ?? [])), tools, given);
}

function failed(error: unknown, model?: Model): Results {
  if (!(error instanceof ModelFailed) || !model) throw error;
  return [{ tool: MODEL, evidence: null, model: { name: model.name, problem: error.message } }];
}
