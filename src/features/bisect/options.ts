import * as z from "zod";
import { readConfigAt } from "../../platform/git/project.js";
import type { Repository } from "../../platform/git/repository.js";
import { type BisectConfig, bisectConfigSchema } from "./config.js";

const { project, paths, maxMinutes } = bisectConfigSchema.shape;
const refSchema = z.string().min(1).max(256).optional();

export const bisectOptionsSchema = bisectConfigSchema.extend({
  good: refSchema.describe("A commit, branch, tag or release without the problem"),
  bad: refSchema.describe("One with the problem. To find a fix, it is the older of the two"),
  project: project.describe("The library's project file, where there are several"),
  paths: paths.describe("Try the commits that change these files or folders first"),
  runtime: z.string().max(1024).optional().describe("The runtime that a library runs on, such as 8"),
  filter: z.string().max(300).optional().describe("Follow only these cases of a benchmark, such as *Parse*"),
  maxMinutes: maxMinutes.describe("Stop after this long. The same command then goes on from there"),
  anyPlatform: z.boolean().optional().describe("Bisect here though the report is from another platform"),
  run: z.boolean().default(true).describe("Build nothing, and only rank the range's commits"),
});
export type BisectOptions = z.infer<typeof bisectOptionsSchema>;

export async function readConfig(repository: Repository, trunk: string): Promise<BisectConfig> {
  return (await readConfigAt(repository, trunk, z.looseObject({ bisect: bisectConfigSchema.optional() }))).bisect ?? {};
}
