// Bisects in this process, with a home that has no build of an earlier run.
import { bisect } from "../../../src/features/bisect/bisect.js";
import { bisectEvidenceSchema } from "../../../src/features/bisect/evidence.js";
import { bisectOptionsSchema } from "../../../src/features/bisect/options.js";
import { bisectPage } from "../../../src/features/bisect/page.js";
import { Repository } from "../../../src/platform/git/repository.js";
import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { freshHome } from "../../helpers/folders.js";

export const settings = { ...readSettings(), home: freshHome(), offline: false, performanceRepo: "/nonexistent" };
export const toolchain = new Toolchain(settings);

export const context = { toolchain, settings, allowedPackages: settings.allowedPackages, progress() {} };

/** `report` is a report or its body. */
export async function bisectIn({ folder }, report, options = {}, more = {}) {
  const repository = await Repository.open(folder);
  const given = typeof report === "string" ? { title: "", body: report } : report;
  const project = { open: async () => repository };
  const evidence = await bisect(given, bisectOptionsSchema.parse(options), { ...context, project, ...more }).finally(
    () => repository.close(),
  );
  const comment = toMarkdown(bisectPage(bisectEvidenceSchema.parse(evidence)));
  return { ...evidence, comment };
}

export function resultsOf({ steps }) {
  return Object.fromEntries(steps.map(({ commit, result }) => [commit, result]));
}

/** One of the autofiler's issues. */
export function autofiled({ baseline, compare, os = "ubuntu 22.04", architecture = process.arch, type, method }) {
  const body = `### Run Information

Architecture | ${architecture}
-- | --
OS | ${os}
Baseline | [${baseline}](https://github.com/dotnet/runtime/commit/${baseline})
Compare | [${compare}](https://github.com/dotnet/runtime/commit/${compare})

### Regressions in ${type}

Benchmark | Baseline | Test | Test/Base
-- | -- | -- | --
[${method} - Duration of single invocation](<https://example.invalid/a.html>) | 10.00 ns | 18.00 ns | 1.80

\`\`\`cmd
py benchmarks_ci.py -f net8.0 --filter '${type}*'
\`\`\`
`;
  return { title: `Regressions in ${type}`, body };
}
