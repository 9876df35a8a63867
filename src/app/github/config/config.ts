// `.github/reprobot.yml`, from the default branch of the repository or else of its owner's `.github` repository.
import * as z from "zod";
import { isSchedule } from "../../../jobs/schedule.js";
import { CONFIG_PATH } from "../../../platform/git/project.js";
import { describeError } from "../../../platform/support/errors.js";
import { MAX_YAML_LENGTH, readYaml } from "../../../platform/support/yaml.js";
import { decodeText } from "../../../report/decode.js";
import { FEATURE_CONFIG, TOOLS } from "../../../tools/registry.js";
import { roleSchema } from "../../../tools/skills/workflow.js";
import { readFile } from "../client/files.js";
import type { IssueLocation, Octokit } from "../client/target.js";

export const configSchema = z.strictObject({
  dryRun: z.boolean().default(false),
  skills: z
    .record(
      z.string(),
      z.strictObject({
        enabled: z.boolean().optional(),
        automatic: z.boolean().optional(),
        role: roleSchema.optional(),
      }),
    )
    .default({}),
  ...FEATURE_CONFIG,
  model: z
    .strictObject({
      enabled: z.boolean().default(true),
      automatic: z.boolean().default(false),
      labels: z.array(z.string().min(1).max(50)).max(200).default([]),
    })
    .prefault({}),
  sweep: z
    .strictObject({
      schedule: z
        .array(z.string().refine(isSchedule, "expected five cron fields, such as 0 3 * * 1"))
        .max(10)
        .default([]),
      maxIssues: z.number().int().min(1).default(200),
      maxMinutes: z.number().positive().default(60),
    })
    .prefault({}),
});
export type Config = z.infer<typeof configSchema>;

export interface LoadedConfig {
  config: Config;
  /** With any of these, nothing runs. */
  problems: string[];
  /** The repository that the file was read from. Undefined where there is none. */
  source?: string;
}

export function parseConfig(bytes: Buffer, skillNames: string[]): LoadedConfig {
  const defaults = configSchema.parse({});
  let text: string;
  try {
    text = decodeText(bytes, "The file");
  } catch (error) {
    return { config: defaults, problems: [describeError(error)] };
  }
  const skills = z.strictObject(
    Object.fromEntries(skillNames.map((name) => [name, configSchema.shape.skills.unwrap().valueType.optional()])),
  );
  const { value, problems } = readYaml(text, configSchema.extend({ skills: skills.default({}) }));
  if (value) return { config: configSchema.parse(value), problems: [] };
  // Whoever asked for a dry run must not get comments because of a typo elsewhere.
  return { config: { ...defaults, dryRun: /^[^\w\n]*dry.?run\W*:(?!\s*false)/im.test(text) }, problems };
}

export async function loadConfig(
  octokit: Octokit,
  { owner, repo }: IssueLocation,
  skillNames: string[],
): Promise<LoadedConfig> {
  for (const source of new Set([repo, ".github"])) {
    const file = await readFile(octokit, owner, source, CONFIG_PATH);
    if (file === "unreadable")
      return {
        config: configSchema.parse({}),
        problems: [`It must be a file of at most ${MAX_YAML_LENGTH} characters.`],
      };
    if (file !== "missing") return { ...parseConfig(file, skillNames), source };
  }
  return { config: configSchema.parse({}), problems: [] };
}

/** A repository's defaults for each tool's options. */
export function toolDefaults(config: Config): Record<string, object> {
  return Object.fromEntries(TOOLS.map((tool) => [tool.name, tool.defaults?.(config) ?? {}]));
}
