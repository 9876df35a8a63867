// Tries a built prototype: its usage examples, its tests, and the examples in its docs.
import { clip, quote } from "../../../platform/support/text.js";
import type { LibraryImage } from "../api/library.js";
import { error, note, warning } from "../finding.js";
import type { Brief } from "../study.js";
import { docExampleFindings } from "./doc-examples.js";
import { probe } from "./probes.js";
import { howItEnded, type PrototypeRunner, type Tried, whyNotBuilt, withPrototype } from "./runner.js";

const MAX_EXAMPLES = 6;
const MAX_RESULTS = 100;

export interface TrialOptions {
  docs: string;
  usings: string[];
  /** It uses ASP.NET Core's shared framework. */
  aspnet: boolean;
  /** The IDs of the new API, where the library has more. */
  only?: Set<string>;
  /** The repository's tests have run. */
  tested?: boolean;
}

export function tryLibrary(library: LibraryImage, options: TrialOptions, brief: Brief): Promise<Tried> {
  const { code, wants, context } = brief;
  return withPrototype(library, options, brief, async (runner) => {
    const findings = wants("review") ? await docExampleFindings(options.docs, options.only, runner) : [];
    if (!wants("prototype")) return { usage: [], tests: null, findings };
    context.progress("Running the usage example and the tests");
    const used = await runUsage(code.usage.slice(0, MAX_EXAMPLES), runner);
    const tested =
      code.tests.length > 0
        ? await runTests(code.tests, runner)
        : options.tested
          ? { tests: null, findings: [] }
          : await probe(library, options.only, runner);
    return { ...tested, usage: used.usage, findings: [...used.findings, ...tested.findings, ...findings] };
  });
}

async function runUsage(examples: string[], runner: PrototypeRunner): Promise<Pick<Tried, "usage" | "findings">> {
  let drafts = await Promise.all(examples.map((example) => runner.prepare([example])));
  if (examples.length > 1 && drafts.some(({ errors }) => errors.length > 0)) {
    // Later examples often continue earlier ones, so they are also tried as one program.
    const joined = await runner.prepare(examples);
    if (joined.errors.length === 0) drafts = [joined];
  }
  const result: Pick<Tried, "usage" | "findings"> = { usage: [], findings: [] };
  for (const draft of drafts) {
    if (draft.errors.length > 0) {
      result.findings.push(
        error("usage", `The usage example does not compile against the prototype. ${whyNotBuilt(draft)}`),
      );
      continue;
    }
    const run = await runner.run(draft.workload);
    const ran = draft.workload.driver !== "build";
    // A timeout is only a warning, since an example that starts a server never ends.
    if (run.outcome === "timeout")
      result.findings.push(warning("usage", "The usage example was still running at the time limit."));
    else if (run.outcome !== "ok") result.findings.push(error("usage", `The usage example ${howItEnded(run)}.`));
    else if (!ran) result.findings.push(note("usage", "A usage example compiles, and has no statements to run."));
    result.usage.push({ program: draft.workload.source, output: clip(run.output, 2000), ran });
  }
  return result;
}

async function runTests(blocks: string[], runner: PrototypeRunner): Promise<Omit<Tried, "usage">> {
  const draft = await runner.prepare(blocks);
  if (draft.errors.length > 0)
    return {
      tests: null,
      findings: [error("tests", `The tests do not compile against the prototype. ${whyNotBuilt(draft)}`)],
    };
  const run = await runner.run(draft.workload);
  const results = [...run.output.matchAll(/^(?:Passed (.+)|Failed (.+?): ((?:\w+\.)*\w+: .*))$/gm)].map(
    ([, passed, failed, why]) => ({
      name: passed ?? failed ?? "",
      result: passed ? "passed" : `failed: ${why}`,
    }),
  );
  const failures = results.filter(({ result }) => result !== "passed");
  const findings = failures
    .slice(0, 5)
    .map(({ name, result }) => error("tests", `The test ${quote(name)} fails: ${quote(result.slice(8), 300)}`));
  if (failures.length === 0 && run.outcome !== "ok")
    findings.push(error("tests", `The run of the tests ${howItEnded(run)}.`));
  else if (results.length === 0) findings.push(error("tests", "None of the tests ran."));
  const counts = { passed: results.length - failures.length, failed: failures.length };
  return {
    tests: { source: "issue", ...counts, results: results.slice(0, MAX_RESULTS) },
    findings,
    testProgram: draft.workload.source,
  };
}
