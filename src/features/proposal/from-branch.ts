// A branch or a pull request as the prototype.
import type { Compiler } from "../../platform/compiler/compiler.js";
import { isAspNetReference } from "../../platform/runtimes/reference-packs.js";
import { unique } from "../../platform/support/text.js";
import type { BranchRequest, BranchValidation, ChangedLibrary } from "./branch/types.js";
import { validateBranch } from "./branch/validate.js";
import { sourceBreaks } from "./checks/breaks.js";
import { existsFindings } from "./checks/exists.js";
import { type Finding, warning } from "./finding.js";
import { bindBuilt, type Calls, type ProposedApi } from "./host.js";
import { tryLibrary } from "./prototype/trial.js";
import type { Brief, Study } from "./study.js";

const MAX_FAILURES = 20;

export async function studyBranch(request: Omit<BranchRequest, "tests">, brief: Brief): Promise<Study> {
  const { context, code, framework, wants } = brief;
  const branch = await validateBranch({ ...request, tests: wants("prototype") || wants("review") }, context);
  const { entries, calls } = await bindLibraries(context.toolchain.compiler, branch.libraries, code.usage);
  const findings: Finding[] = branch.findings.filter(
    ({ kind, severity }) => severity === "error" || wants(kind === "docs" ? "review" : "prototype"),
  );
  if (wants("research")) {
    for (const entry of entries) entry.exists = (await framework.since(entry.id)) !== undefined;
    findings.push(...(await existsFindings({ entries, removed: [] }, brief, true)));
  }
  if (wants("prototype")) findings.push(...sourceBreaks(calls));

  const adding = branch.libraries.filter(({ added }) => added.length > 0);
  const [first, ...others] = adding.map(({ after }) => after);
  const library = first && { ...first, beside: [...others, ...adding.flatMap(({ after }) => after.beside ?? [])] };
  const only = new Set(adding.flatMap(({ added }) => added.map(({ id }) => id)));
  const tests = testsOf(branch);
  const docs = adding.map(({ docsXml }) => docsXml).join("\n");
  const trial =
    library &&
    (await tryLibrary(
      library,
      {
        docs,
        only,
        aspnet: library.references.some(isAspNetReference),
        tested: tests !== null,
        usings: unique(entries.map((entry) => entry.namespace)),
      },
      brief,
    ));
  if (!library && !findings.some(({ severity }) => severity === "error"))
    findings.push(warning("surface", "The branch adds no public API."));
  return {
    surface: branch.surface,
    entries,
    findings: [...findings, ...(trial?.findings ?? [])],
    libraries: adding.map(({ name }) => name),
    usage: trial?.usage ?? [],
    tests: tests ?? trial?.tests ?? null,
    callsBound: calls.bound,
    prototype: {
      source: "branch",
      targets: unique(branch.targets.filter(({ built }) => built).map((target) => target.framework)),
      files: branch.refFiles,
      head: branch.head,
      base: branch.base,
    },
  };
}

/** The new APIs, and the calls that resolve differently on the head: in tests, in the usage example, or generated. */
export async function bindLibraries(
  compiler: Compiler,
  libraries: ChangedLibrary[],
  usage: string[],
): Promise<{ entries: ProposedApi[]; calls: Calls }> {
  const entries: ProposedApi[] = [];
  const calls: Calls = { bound: 0, changes: [] };
  for (const { before, after, added, testSources } of libraries.filter((library) => library.added.length > 0)) {
    const sides = { before, after, added: added.map(({ id }) => id) };
    for (const tests of [undefined, ...testSources]) {
      const bound = await bindBuilt(compiler, sides, tests ? [] : usage, tests);
      if (!tests) entries.push(...bound.entries);
      calls.bound += bound.calls.bound;
      calls.changes.push(...bound.calls.changes);
    }
  }
  calls.changes.sort((a, b) => Number(b.origin === "tests") - Number(a.origin === "tests"));
  return { entries, calls };
}

function testsOf({ tests }: BranchValidation): Study["tests"] {
  const sum = (key: "passed" | "failed"): number => tests.reduce((total, run) => total + run[key], 0);
  if (sum("passed") + sum("failed") === 0) return null;
  const results = tests
    .flatMap(({ failures }) => failures)
    .map(({ name, message }) => ({ name, result: `failed: ${message ?? ""}` }));
  return {
    source: "repository",
    passed: sum("passed"),
    failed: sum("failed"),
    results: results.slice(0, MAX_FAILURES),
  };
}
