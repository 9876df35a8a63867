// The machine code of named methods, and how it differs between runtimes.
import * as z from "zod";
import { keepFiles, keptFileSchema } from "../../platform/cache/kept-files.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import { listed, nearest, quote, unique } from "../../platform/support/text.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Report } from "../../report/report.js";
import type { TaskContext } from "../tool.js";
import { withSubject } from "./choose-subject.js";
import { diffListings, listingSchema } from "./listing-text.js";
import { canList, FIRST_WITH_LISTINGS, type Listed, listMethods, methodPattern, tierSchema } from "./listings.js";
import {
  baseEvidenceSchema,
  NothingToRun,
  notStarted,
  runtimeNameSchema,
  type Subject,
  testOptionsSchema,
} from "./subject.js";

export const disasmOptionsSchema = testOptionsSchema.extend({
  method: z
    .preprocess((given) => (typeof given === "string" ? [given] : given), z.array(z.string().max(300)).min(1).max(20))
    .optional()
    .describe("Methods such as Sum, Choice:Larger or Parse* (default: all of the program's)"),
  runtimes: z.array(runtimeNameSchema).min(1).max(8).optional().describe("Runtimes or private builds to compare"),
  tier: tierSchema.optional().describe("full (the default), tier0, tier1 or all"),
});
export type DisasmOptions = z.infer<typeof disasmOptionsSchema>;

export const disasmEvidenceSchema = baseEvidenceSchema.extend({
  runtimes: z.array(z.string()),
  listings: z.array(listingSchema),
  /** The diff from each runtime to the next. Empty where the code is the same, and null for one runtime. */
  diff: z.string().nullable(),
  files: z.array(keptFileSchema),
});
export type DisasmEvidence = z.infer<typeof disasmEvidenceSchema>;

const TOO_OLD = `Before .NET ${FIRST_WITH_LISTINGS} a released JIT prints no listings`;

export function disasm(report: Report, options: DisasmOptions, context: TaskContext): Promise<DisasmEvidence> {
  const { tier } = options;
  // The flag was split at every comma, so it is joined and split again outside type arguments and parameters.
  const methods = options.method
    ?.join(",")
    .split(/,(?![^()<>]*[)>])/)
    .map(methodPattern) ?? ["*"];
  const empty = { runtimes: [], listings: [], diff: null, files: [] };
  return withSubject<DisasmEvidence>(report, { ...options, declarations: true }, context, empty, async (subject) => {
    const { notes } = subject.facts;
    if (subject.facts.tests && !options.method) throw new InputError("usage", "Name the methods with --method.");
    const runtimes = await runtimesFor(subject, options, context);
    context.progress(`Compiling on ${listed(runtimes.map(({ version }) => version))}`);
    const results = await Promise.all(
      runtimes.map(async (runtime) => ({
        runtime,
        ...(await listMethods(subject, runtime, { methods, tier }, context)),
      })),
    );
    const listing = results.filter(({ listings }) => listings.length > 0);
    for (const result of results.filter((other) => !listing.includes(other))) {
      if (listing.length === 0) notStarted(result.execution, result.runtime);
      if (listing.length === 0) throw new NothingToRun(whyNone(result, methods, options));
      notes.push(`On ${result.runtime.version} there is no listing. ${whyNone(result, methods, options)}`);
    }
    const sides = listing.map(({ listings }) => listings);
    const diffs = sides.slice(1).map((side, index) => diffListings(sides[index] ?? [], side));
    const diff = sides.length > 1 ? diffs.filter(Boolean).join("\n") : null;
    const texts = listing.map(({ runtime, listings }) => ({
      name: `${runtime.version}.asm`,
      text: listings.map(({ text }) => text).join("\n\n"),
    }));
    // Listings are saved as files only where they are too long for a comment.
    const long = texts.reduce((sum, { text }) => sum + text.length, diff?.length ?? 0) > 30_000;
    const files = long ? [...texts, ...(diff ? [{ name: "listings.diff", text: diff }] : [])] : [];
    return {
      runtimes: listing.map(({ runtime }) => runtime.version),
      listings: sides.flat(),
      diff,
      files: await keepFiles(
        files.map(({ name, text }) => [name, Buffer.from(`${text}\n`)]),
        context,
      ),
    };
  });
}

async function runtimesFor(subject: Subject, options: DisasmOptions, context: TaskContext): Promise<Runtime[]> {
  const wanted = unique([...subject.runtimes, ...(subject.working ? [subject.working] : [])]);
  const old = wanted.filter((runtime) => !canList(runtime)).map(({ version }) => version);
  const able = wanted.filter(canList).sort((a, b) => compareVersions(a.version, b.version));
  if (able.length === 0 && options.runtimes) throw new InputError("bad-runtime", `${TOO_OLD}.`, "Name a later one.");
  if (old.length > 0) subject.facts.notes.push(`${TOO_OLD}, so ${listed(old)} had to be left out.`);
  return able.length > 0 ? able : [await context.toolchain.catalogue.newest(context.progress)];
}

function whyNone({ matched, known, execution }: Listed, methods: string[], { tier }: DisasmOptions): string {
  if (execution.outcome === "build-error" || execution.outcome === "cannot-run")
    return quote(execution.detail ?? "", 200);
  if (matched.length === 0) {
    const meant = nearest(methods[0]?.split(":").at(-1) ?? "", known);
    const hint = meant
      ? `Did you mean ${quote(meant)}?`
      : "For a method of .NET or of a package, give its class too, as in Enumerable:Sum.";
    return `No method matches ${listed(
      methods.map((method) => quote(method)),
      "or",
    )}. ${hint}`;
  }
  const names = listed(matched.slice(0, 3).map((name) => quote(name)));
  return tier === "tier1" || tier === "all"
    ? `The JIT did not compile ${names} at that tier. A method reaches tier 1 after about 60 calls that are not inlined.`
    : `The JIT did not compile ${names}: it may be native code or an intrinsic.`;
}
