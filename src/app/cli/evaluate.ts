// `skills eval`: each eval without a model and, where one is set, with it.
import { type Page, text, when } from "../../platform/page/page.js";
import { ExplainedError } from "../../platform/support/errors.js";
import { silent } from "../../platform/support/progress.js";
import { plural, quote } from "../../platform/support/text.js";
import { type EvalResult, readEvals, runEval } from "../../tools/agent/evals.js";
import { loadSkills, skillNamed } from "../../tools/skills/loader.js";
import { withTools } from "./session.js";
import { printJson, printPage } from "./terminal.js";

export interface EvalOptions {
  dir?: string;
  model: boolean;
  json?: boolean;
}

export async function evaluate(name: string, { dir, model, json }: EvalOptions): Promise<void> {
  const skill = skillNamed(name, loadSkills(dir));
  const evals = await readEvals(skill);
  const results: EvalResult[] = [];
  await withTools(
    async (session) => {
      const settings = model ? session.settings : { ...session.settings, model: undefined };
      for (const one of evals) {
        for (const withModel of settings.model ? [false, true] : [false]) {
          session.progress(`Running ${one.name ?? one.id}${withModel ? " with the model" : ""}`);
          results.push(await runEval(skill, one, withModel, { ...session, settings, progress: silent }));
        }
      }
    },
    undefined,
    { forModel: true },
  );
  const [passed = 0, failed = 0, skipped = 0] = ["passed", "failed", "skipped"].map(
    (wanted) => results.filter(({ state }) => state === wanted).length,
  );
  if (json) printJson({ skill: name, passed, failed, skipped, evals: results });
  else printPage([...pageOf(results), text(`${passed} passed, ${failed} failed, and ${skipped} need a model.`)]);
  if (failed > 0) throw new ExplainedError("evals-failed", `${plural(failed, "eval")} failed.`);
}

function pageOf(results: EvalResult[]): Page {
  const rows = results.map(({ name, withModel, state }) => [quote(name), withModel ? "yes" : "no", state]);
  const failures = results.flatMap(({ name, assertions, state, output }) =>
    when(
      state === "failed",
      { kind: "finding", strong: `${quote(name)} failed these:`, rest: "" },
      {
        kind: "list",
        items: assertions.flatMap((one) => (one.state === "failed" ? `${one.assertion} ${one.why ?? ""}` : [])),
      },
      { kind: "code", text: output.replace(/\n+<details>[\s\S]*/, "") },
    ),
  );
  return [{ kind: "table", head: ["Eval", "Model", "Result"], rows }, ...failures];
}
