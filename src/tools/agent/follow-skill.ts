// A model follows one skill. It gets the skill's text now, and its other files when it asks.
import path from "node:path";
import * as z from "zod";
import { grounded, reportForModel } from "../../features/material.js";
import { runTool, type Tool } from "../../features/tool.js";
import { type Action, action, converse } from "../../platform/model/converse.js";
import type { Model } from "../../platform/model/model.js";
import { toMarkdown } from "../../platform/page/markdown.js";
import { InputError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";
import { MAX_BODY_LENGTH, type Report } from "../../report/report.js";
import { offeredOptions } from "../offered.js";
import { type ToolContext, toolNamed } from "../registry.js";
import { MODEL, type Results, type StepResult, withAssistance } from "../results.js";
import { scriptTask } from "../script.js";
import type { Skill } from "../skills/loader.js";
import { allowsReading, allowsScript, allowsTool } from "./allowed-tools.js";

const FRAME = `Follow the skill below. There is no shell: where it names a \`reprobot\` command, call the tool of that name.
Each tool works on the report. Its last result is shown to the reader in full, so add only what it does not say.
You cannot write to GitHub. The answer becomes part of one comment.`;

export interface SkillRequest {
  report: Report;
  /** What the person asked for, in their words. */
  request: string;
  /** The tools that this person could run themselves, each with the repository's defaults for it. */
  tools: Record<string, object>;
  /** The labels that the model may ask for. */
  labels: string[];
}

export async function followSkill(
  skill: Skill,
  given: SkillRequest,
  model: Model,
  context: ToolContext,
): Promise<Results> {
  const { report, request, labels } = given;
  const found = new Map<string, StepResult>();
  const read: string[] = [];
  const tools = Object.entries(given.tools)
    .filter(([name]) => allowsTool(skill.allowedTools, name))
    .map(([name, defaults]) =>
      toolAction(toolNamed(name), async (code, options, signal) => {
        const given = code === undefined ? report : { ...report, code };
        const evidence = await runTool(toolNamed(name), given, { ...defaults, ...options }, { ...context, signal });
        const plain = { tool: name, evidence };
        const result =
          code === undefined
            ? plain
            : withAssistance(
                plain,
                toolNamed(name).ofModelCode?.(evidence, model.name) ?? { wrote: "program" },
                model.name,
              );
        // The key keeps the two apart, so a run of the model's code never replaces the run of the report's own.
        found.set(`${name} ${code !== undefined}`, result);
        return result.evidence;
      }),
    );
  const own = fileActions(skill, report, context).map((one) => ({
    ...one,
    async run(input: unknown, signal: AbortSignal) {
      read.push(await one.run(input, signal));
      return read.at(-1) ?? "";
    },
  }));
  const prompt = `${reportForModel(report)}\n\nA maintainer asks: ${request || "Apply the skill to the report."}`;
  const label = z.string().optional();
  const { answer, label: asked } = await converse(model, {
    instructions: `${FRAME}\n\n${skill.body}\n\nThe skill's files: ${(await skill.files.names()).join(", ")}`,
    prompt,
    actions: [...tools, ...own],
    answer: z.object({
      answer: z.string().describe("A few plain sentences"),
      label: label.describe(labels.length > 0 ? `One of ${labels.join(", ")}, if it fits` : "Leave this out"),
    }),
    fromText: (text) => ({ answer: text }),
    signal: context.signal,
  });
  const results = [...found.values()];
  const text = grounded(answer, [results, read, report, skill.body]);
  const problem = text === "" ? "nothing that it said is supported by the results" : undefined;
  return [...results, { tool: MODEL, evidence: null, model: { name: model.name, text, label: asked, problem } }];
}

function toolAction(
  tool: Tool,
  run: (code: string | undefined, options: object, signal: AbortSignal) => Promise<unknown>,
): Action {
  const code = z.string().min(1).max(MAX_BODY_LENGTH).optional().describe("C# of yours, in place of the report's");
  const input = z.strictObject({ ...offeredOptions(tool), ...(!tool.refusesModelCode && { code }) });
  return action(tool.name, tool.description, input, async ({ code: given, ...options }, signal) =>
    toMarkdown(tool.page(await run(code.parse(given), options, signal)), 20_000),
  );
}

function fileActions({ files, allowedTools }: Skill, report: Report, context: ToolContext): Action[] {
  const file = z.string().max(400).describe("A path from the skill's folder, as its links are written");
  const readFile = action(
    "read_file",
    "Read a file of the skill, or one that it links to",
    z.strictObject({ path: file }),
    async (input) => (await files.read(input.path)).toString(),
  );
  const runScript = action(
    "run_script",
    "Run one of the skill's scripts, with no network. $ISSUE_FILE holds the report",
    z.strictObject({
      path: file,
      args: z
        .array(
          z
            .string()
            .max(4000)
            .regex(/^[^\0]*$/),
        )
        .max(50)
        .default([]),
    }),
    async ({ path: given, args }, signal) => {
      const script = path.posix.normalize(given);
      if (!allowsScript(allowedTools, script))
        throw new InputError("not-allowed", `\`allowed-tools\` does not allow ${quote(script)}.`);
      const tree = [...(await files.tree())].map(([name, { content }]) => [name, content.toString("base64")]);
      const options = { files: Object.fromEntries(tree), file: script, args };
      return JSON.stringify(await runTool(scriptTask, report, options, { ...context, signal }));
    },
  );
  return [...(allowsReading(allowedTools) ? [readFile] : []), ...(allowsScript(allowedTools) ? [runScript] : [])];
}
