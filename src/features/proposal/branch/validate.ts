// Validates a branch of a library repository as the prototype of an API proposal.
import type { Context } from "../../../engine/context.js";
import { InputError } from "../../../platform/support/errors.js";
import { quote, unique } from "../../../platform/support/text.js";
import { error, warning } from "../finding.js";
import { some } from "../wording.js";
import { buildFindings } from "./build-findings.js";
import { buildSides, outputsOf } from "./builds.js";
import { findChanges } from "./changes.js";
import { type Examined, examine } from "./examine.js";
import { testBranch } from "./run-tests.js";
import type { BranchRequest, BranchValidation } from "./types.js";

const MAX_LIBRARIES = 20;
const CORELIB = /(^|\/)System\.Private\.CoreLib\/src\/.*\.cs$/;
const SEVERITIES = ["error", "warning", "note"];

export async function validateBranch(given: BranchRequest, context: Context): Promise<BranchValidation> {
  const head = await given.repository.resolve(given.head);
  const request = { ...given, head, base: await baseOf(given) };
  const changes = await findChanges(request.repository, request.base, head, context);
  const { subjects } = changes;
  const findings = changes.deleted.map((name) => error("binary-break", `The library ${quote(name)} was removed.`));
  if ([...changes.files].some((file) => CORELIB.test(file))) {
    findings.push(
      warning("build", "The change to CoreLib was not built or tested: that takes a build of the runtime."),
    );
  }
  const nothing = {
    head,
    base: request.base,
    findings,
    libraries: [],
    surface: "",
    refFiles: {},
    tests: [],
    targets: [],
  };
  if (subjects.length === 0) return nothing;
  if (subjects.length > MAX_LIBRARIES) {
    throw new InputError(
      "too-many-libraries",
      `The branch changes ${subjects.length} libraries, and at most ${MAX_LIBRARIES} are built.`,
    );
  }

  context.progress(`Building ${some(subjects.map(({ project }) => project.name))}, before and after`);
  context.toolchain.compiler.warmUp();
  const builds = await buildSides(request, changes, context);
  findings.push(...(await buildFindings(builds, changes)));
  const examined: Examined[] = [];
  for (const subject of subjects) {
    context.signal?.throwIfAborted();
    context.progress(`Comparing the API of ${quote(subject.project.name)}`);
    const result = await examine(request, subject, builds, context);
    if (result) examined.push(result);
    else if (!findings.some(({ severity }) => severity === "error")) {
      findings.push(
        error("build", `The build of ${quote(subject.project.name)} left no assembly in the repository's folder.`),
      );
    }
  }
  const tested = await testBranch(
    request,
    builds,
    request.tests ? unique(subjects.flatMap(({ tests }) => tests)) : [],
    context,
  );
  findings.push(...examined.flatMap((one) => one.findings), ...tested.findings);

  const adding = examined.filter(({ surface }) => surface !== "");
  return {
    ...nothing,
    findings: findings.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity)),
    libraries: examined.map(({ library }) => library),
    surface: adding
      .map(({ library, surface }) => (adding.length > 1 ? `// ${library.name}.dll\n${surface}` : surface))
      .join("\n"),
    refFiles: Object.assign({}, ...examined.map(({ refFiles }) => refFiles)),
    tests: tested.tests,
    targets: subjects.flatMap(({ project }) =>
      outputsOf(builds.head, project.path).map(({ name, framework, assembly }) => ({
        library: name,
        framework,
        built: assembly !== undefined,
      })),
    ),
  };
}

/** The merge base. For a head that is merged already, the default branch as it was before the merge. */
export async function baseOf({
  repository,
  base,
  head: name,
}: Pick<BranchRequest, "repository" | "base" | "head">): Promise<string> {
  const [head, trunk] = [await repository.resolve(name), base ?? (await repository.defaultBranch())];
  const fork = await repository.mergeBase(trunk, head);
  if (base !== undefined || fork !== head || name === "HEAD" || name === trunk) return fork;
  const [own] = await repository.log(head, { limit: 1 });
  const later = await repository.log(trunk, { after: head, firstParent: true });
  const merge = later.findLast(({ parents }) => parents.includes(head));
  return merge && merge.parents[0] !== head
    ? repository.mergeBase(merge.parents[0] ?? head, head)
    : (own?.parents[0] ?? fork);
}
