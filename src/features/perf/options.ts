import * as z from "zod";
import { packageOptionSchema } from "../../engine/build/library-config.js";

export const MAX_CASES = 8;
export const TIME_MS = 10 * 60_000;
const MAX_SIDES = 8;
const names = z.array(z.string().max(1024)).min(1).max(MAX_SIDES).optional();
const name = z.string().min(1).max(300).optional();

export const perfOptionsSchema = z.strictObject({
  runtimes: names.describe("Runtimes or private builds to compare, the base first, such as 8,9"),
  coreRun: names.describe("The corerun of each private build to compare, the base first").meta({ local: true }),
  package: packageOptionSchema.describe(
    "The NuGet package whose versions are compared, then any packages that are used with it",
  ),
  versions: names.describe("Versions of the library to compare, the base first. The default branch's name also works"),
  base: name.describe("Compare two builds of the repository's library: the older commit"),
  head: name.describe("The newer commit"),
  project: name.describe("The library's project file, if the changed files do not identify one"),
  filter: name.describe("Measure only the cases that match, such as *Parse*"),
  cases: z.number().int().min(1).max(100).optional().describe(`Measure at most N cases (default: ${MAX_CASES})`),
  minutes: z
    .number()
    .min(0.01)
    .max(120)
    .optional()
    .describe(`Stop measuring after N minutes (default: ${TIME_MS / 60_000})`),
  explain: z.boolean().default(true).describe("Do not profile a case that changed"),
  run: z.boolean().default(true).describe("Only read the report"),
});
export type PerfOptions = Partial<z.infer<typeof perfOptionsSchema>>;
