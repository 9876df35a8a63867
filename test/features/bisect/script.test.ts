import { expect, test } from "vitest";
import { readConfig } from "../../../src/features/bisect/options.js";
import { libraryEnvironment } from "../../../src/features/bisect/scripts/library-environment.js";
import { scriptOf, scriptRecipe } from "../../../src/features/bisect/scripts/script.js";
import { Repository } from "../../../src/platform/git/repository.js";
import { gitRepository } from "../../helpers/git.js";
import { context } from "./fixtures.js";

// Each command adds a line to the product, which so tells what ran since the last clean start.
const CONFIG = `\ufeffbisect:\r
  build: mkdir -p out/v1; echo all >>out/v1/A.dll\r
  output: out/*\r
  rebuild:\r
    - paths: [src/*]\r
      run: test ! -e "$FOLDER/new"; echo "$FOLDER" >>out/v1/A.dll\r
      several: echo several >>out/v1/A.dll\r
`;

test("the config's table picks each build, and the full one covers for it", async () => {
  const git = gitRepository({ ".github/reprobot.yml": CONFIG, "src/A/a": "", "src/B's $(id)/b": "" });
  const steps = [
    [git.first, "all"],
    [git.commit({ "src/B's $(id)/b": "1", "README.md": "" }), "all,src/B's $(id)"],
    [git.commit({ "src/A/a": "2", "src/B's $(id)/b": "2" }), "all,src/B's $(id),several"],
    [git.commit({ "src/A/new": "" }), "all,src/B's $(id),several,all"],
    [git.commit({ "global.json": "{}" }), "all"],
  ];
  const repository = await Repository.open(git.folder);
  const script = scriptOf(await readConfig(repository, "main"));
  const recipe = scriptRecipe(repository, script, libraryEnvironment(repository, script.output, context));
  for (const [commit, ran] of steps)
    expect((await recipe.build(commit)).get("A.dll").toString().trim().split("\n").join()).toBe(ran);
  await repository.close();
});
