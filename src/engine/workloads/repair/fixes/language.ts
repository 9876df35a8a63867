import { errorsOf } from "../../../build/compilation.js";
import type { Fix, Problem } from "./fix.js";

const LADDER = ["12", "13", "latest", "preview"];

/** Not every new feature announces itself in the error, so the next versions are simply tried. */
export async function raiseLanguage({ workload, errors, engine, target }: Problem): Promise<Fix | undefined> {
  const errorsWith = async (language: string): Promise<number> =>
    errorsOf(await engine.build({ ...workload, language }, target)).length;
  const fewest = await errorsWith("preview");
  if (fewest >= errors.length) return undefined;
  for (const language of LADDER.slice(LADDER.indexOf(workload.language) + 1)) {
    if ((await errorsWith(language)) <= fewest) return { workload: { ...workload, language }, repairs: [] };
  }
  return undefined;
}
