import * as z from "zod";
import { readConfigAt } from "../../platform/git/project.js";
import type { Repository } from "../../platform/git/repository.js";
import { type BisectConfig, bisectConfigSchema } from "./config.js";

const { project, paths, maxMinutes } = bisectConfigSchema.shape;
const refSchema = z.string().min(1).max(256).optional();

export const bisectOptionsSchema = bisectConfigSchema.extend({
  good: refSchema.describe("A commit, branch, tag or release without the problem"),
  bad: refSchema.describe("A commit, branch, tag or release with the problem. To find a fix, give the older one here"),
  project: project.describe("The library's project file, where there are several"),
  paths: paths.describe("Try the commits that change these files or folders first"),
  runtime: z.string().max(1024).optional().describe("The runtime that a library runs on, such as 8"),
  filter: z.string().max(300).optional().describe("Measure only the benchmark cases that match, such as *Parse*"),
  maxMinutes: maxMinutes.describe("Stop after N minutes. Run the same command again to resume"),
  anyPlatform: z.boolean().optional().describe("Bisect here even if the report is from another platform"),
  run: z.boolean().default(true).describe("Build nothing, and only rank the range's commits"),
});
export type BisectOptions = z.infer<typeof bisectOptionsSchema>;

export async function readConfig(repository: Repository, trunk: string): Promise<BisectConfig> {
  return (await readConfigAt(repository, trunk, z.looseObject({ bisect: bisectConfigSchema.optional() }))).bisect ?? {};
}
