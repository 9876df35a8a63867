// Chooses how a bisect's commits are built.
import { libraryRecipe, outermostProjects } from "../../engine/build/library-recipe.js";
import { chooseProject, findProjects, ownersOf, type ProjectFile } from "../../engine/build/msbuild/projects.js";
import type { Recipe } from "../../engine/build/recipe.js";
import { roomToBuild } from "./obstacles.js";
import type { BisectPlan } from "./plan.js";
import { declaringFiles } from "./ranking/reach.js";
import { libraryEnvironment } from "./scripts/library-environment.js";
import { RuntimeEnvironment } from "./scripts/runtime-environment.js";
import { RUNTIME_SCRIPT, scriptOf, scriptRecipe } from "./scripts/script.js";

export async function recipeFor(plan: BisectPlan): Promise<Recipe> {
  const { repository, options, context, preset, runtime } = plan;
  const { older, newer } = plan.ends.spans[0];
  const script = scriptOf(options, preset === "runtime" ? RUNTIME_SCRIPT : undefined);
  if (script && preset === "runtime") {
    const room = await roomToBuild(plan);
    return scriptRecipe(repository, script, new RuntimeEnvironment(repository, script, room, context));
  }
  if (script) return scriptRecipe(repository, script, libraryEnvironment(repository, script.output, context));
  const wanted = await projectsToBuild(await findProjects(repository, newer, context), plan);
  return libraryRecipe({ repository, wanted, ignore: options.ignore, runtime, ends: [newer, older] }, context);
}

/** The libraries that the code uses, without those that another of them references and so builds anyway. */
async function projectsToBuild(projects: ProjectFile[], { options, focus }: BisectPlan): Promise<ProjectFile[]> {
  const libraries = projects.filter(({ kind }) => kind === "library");
  const files = options.project === undefined && libraries.length > 1 ? declaringFiles((await focus()).reach) : [];
  const used = libraries.filter((library) => files.some((file) => ownersOf(file, projects)[0] === library));
  const tops = outermostProjects(used, projects);
  return tops.length > 0 ? tops : [chooseProject(projects, "library", options.project)];
}
