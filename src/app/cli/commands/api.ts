import { stat } from "node:fs/promises";
import { type Command, Option } from "commander";
import {
  type ApiVersion,
  apiDiff,
  apiDiffPage,
  type LocalAssemblies,
  openLocal,
  referenceSource,
  releaseEntries,
  type SourceOptions,
  withOwnCompiler,
} from "../../../features/proposal/index.js";
import { visible } from "../../../platform/page/escape.js";
import { InputError } from "../../../platform/support/errors.js";
import { listed } from "../../../platform/support/text.js";
import { explainReadError } from "../input.js";
import { type Session, withTools } from "../session.js";
import { endProgress, print, printJson, printPage } from "../terminal.js";

const MAX_NAMED = 5;

export function register(program: Command): void {
  const api = program.command("api").description("Show or compare public APIs");
  api
    .command("ref")
    .description("Print an assembly's reference source")
    .argument("<assembly>", "a .dll file; its references are found beside it and in the reference packs")
    .addOption(
      new Option("--style <style>", "With `proposal`, names are short and members have no bodies")
        .choices(["compilable", "proposal"])
        .default("compilable"),
    )
    .option("--json", "Print one JSON object")
    .action(ref);
  api
    .command("diff")
    .description("List what was added to, removed from and changed in a public API")
    .argument("<old>", "an assembly, a folder of assemblies, or a runtime version such as 8")
    .argument("<new>", "the same")
    .option("--details", "Also list the members of added and removed types")
    .option("--json", "Print one JSON object")
    .action(diff);
}

function ref(file: string, { style, json }: Pick<SourceOptions, "style"> & { json?: boolean }): Promise<void> {
  return withTools(async (session) => {
    if ((await stat(file).catch(() => undefined))?.isDirectory()) {
      throw new InputError("not-an-assembly", `${file} is a folder.`, "Name one assembly in it.");
    }
    const set = await open(session, file);
    const source = await withOwnCompiler(session.toolchain, (own) => referenceSource(own, set, { style }));
    if (json) printJson({ source, missing: set.missing });
    else print(visible(source).trimEnd() || "// The assembly has no public API.");
  });
}

function diff(old: string, current: string, { details, json }: { details?: boolean; json?: boolean }): Promise<void> {
  return withTools(async (session) => {
    const before = await side(session, old);
    const after = await side(session, current);
    const result = await withOwnCompiler(session.toolchain, (own) => apiDiff(own, before, after));
    const names = { before: before.label, after: after.label };
    if (!json) return printPage(apiDiffPage(result, { ...names, members: details }));
    const [added, removed] = [result.added, result.removed].map((entries) => entries.map(({ id }) => id));
    printJson({ ...names, ...result, added, removed });
  });
}

/** A version wins over a folder of the same name, which can be given as `./8`. */
async function side(session: Session, given: string): Promise<ApiVersion & { label: string }> {
  if (!/^(\.?net(coreapp)?)?\d+(\.\d+){0,2}(-[a-z]+[.\d]*)?$/i.test(given))
    return { ...(await open(session, given)), label: given };
  const { toolchain, progress } = session;
  const [runtime] = await toolchain.catalogue.resolve([given], progress);
  if (!runtime) throw new InputError("unknown-runtime", `There is no .NET ${given}.`);
  progress(`Reading the API of .NET ${runtime.version}`);
  return { ...(await releaseEntries(toolchain, runtime)), label: `.NET ${runtime.version}` };
}

async function open({ toolchain, progress }: Session, target: string): Promise<LocalAssemblies> {
  const set = await openLocal(toolchain, target, progress).catch((error: unknown) => {
    throw explainReadError(error, error instanceof Error && "path" in error ? String(error.path) : target);
  });
  const { missing } = set;
  if (missing.length > 0) {
    const names =
      missing.length > MAX_NAMED ? [...missing.slice(0, MAX_NAMED), `${missing.length - MAX_NAMED} more`] : missing;
    const warning = `${target} refers to ${listed(names)}, not found beside it or in the reference packs. Members that use those types may be incomplete.`;
    endProgress();
    process.stderr.write(`warning: ${visible(warning)}\n`);
  }
  return set;
}
