// The JIT's listings of a program's methods on one runtime.
import * as z from "zod";
import type { Context } from "../../engine/context.js";
import type { Execution } from "../../engine/observation.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import { quote, unique } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { type Listing, readListings } from "./listing-text.js";
import { LOGS, observe } from "./observe.js";
import type { Runnable } from "./subject.js";

/** Before this release of .NET, only a Checked JIT prints listings. */
export const FIRST_WITH_LISTINGS = 7;
const MAX_METHODS = 40;

export const tierSchema = z.enum(["full", "tier0", "tier1", "all"]);
export type Tier = z.infer<typeof tierSchema>;

export interface Listed {
  listings: Listing[];
  /** How the program ended. */
  execution: Execution;
  /** The methods that the patterns name, as `Class:Method`. */
  matched: string[];
  /** The program's own methods, for a hint when nothing matches. */
  known: string[];
}

/** The variables that print the listings of `JitDisasm` patterns to a file, for those who run a program themselves. */
function listingVariables(patterns: string[], file: string, tier: Tier = "full"): Record<string, string> {
  return {
    DOTNET_JitDisasm: patterns.join(" "),
    DOTNET_JitStdOutFile: file,
    DOTNET_JitDisasmDiffable: "1",
    DOTNET_JitDiffableDasm: "1",
    // A precompiled method of the libraries would never reach the JIT.
    DOTNET_ReadyToRun: "0",
    DOTNET_TieredCompilation: tier === "full" ? "0" : "1",
    ...(tier === "tier0" && { DOTNET_TC_CallCounting: "0", DOTNET_TieredPGO: "0" }),
    // No delay before calls are counted, so that a short program reaches Tier 1.
    ...((tier === "tier1" || tier === "all") && { DOTNET_TC_CallCountingDelayMs: "0" }),
  };
}

/**
 * Lists the methods that match `Name`, `Class:Name` or `Class.Name`, with `*` for any text. It includes methods that
 * the program never calls, or that the JIT inlines.
 */
export async function listMethods(
  subject: Runnable,
  runtime: Runtime,
  { methods, tier = "full" }: { methods: string[]; tier?: Tier },
  context: Context,
): Promise<Listed> {
  const own = (await subject.assemblies(runtime)).join(":");
  const probe = { REPROBOT_METHODS: methods.map(methodPattern).join(" "), REPROBOT_OWN: own };
  const env = { ...probe, REPROBOT_STEP: "list", REPROBOT_LIST: `${LOGS}/methods` };
  const search = await observe(subject, runtime, { env }, context);
  const lines = `${search.files.get("methods") ?? ""}`.split("\n").map((line) => line.split("\t"));
  const known = unique(lines.flatMap(([kind, , , name]) => (kind === "own" && name ? [name] : [])));
  const found = lines.flatMap(([kind, owner, name]) => (kind === "found" ? [`${owner}:${name}`] : []));
  const matched = unique(found)
    .filter((name) => /^[^\s\0]{1,500}$/.test(name))
    .slice(0, MAX_METHODS);
  if (matched.length === 0) return { listings: [], execution: search.execution, matched, known };

  const file = `${LOGS}/listings`;
  const variables = {
    ...listingVariables(
      matched.map((name) => `*${withoutOuter(name)}`),
      file,
      tier,
    ),
    ...(majorOf(runtime.version) === FIRST_WITH_LISTINGS && { REPROBOT_JIT_OUTPUT: file }),
  };
  async function compile(step: string): Promise<Pick<Listed, "listings" | "execution">> {
    const plan = { env: { ...variables, ...probe, REPROBOT_STEP: step } };
    const { execution, files } = await observe(subject, runtime, plan, context);
    const listings = readListings(`${files.get("listings") ?? ""}`, runtime.version)
      .map((listing) => withOuter(listing, matched))
      .filter(({ method, tier: printed }) => matched.includes(bareName(method)) && isOfTier(printed, tier));
    return { execution, listings };
  }
  const { listings, execution } = await compile(tier === "tier1" || tier === "all" ? "settle" : "exit");
  // Inlined methods are compiled at exit, which a crash or a hang never reaches. A second run compiles them first.
  const ended = execution.outcome === "ok" || execution.outcome === "exception";
  const complete = matched.every((name) => listings.some(({ method }) => bareName(method) === name));
  const rest = complete || ended || tier === "tier1" || tier === "all" ? [] : (await compile("start")).listings;
  const more = rest.filter(({ method }) => !listings.some((listing) => listing.method === method));
  return { listings: [...listings, ...more], execution, matched, known };
}

export function canList(runtime: Runtime): boolean {
  return majorOf(runtime.version) >= FIRST_WITH_LISTINGS;
}

export function methodPattern(given: string): string {
  const name = given
    .trim()
    .replace(/\(.*$/, "")
    .replace(/::/, ":")
    .replace(/(?<=\w)(<[\w ,]*>|`\d+)(?=[.:+]|$)/g, "");
  const pattern = (name.includes(":") ? name : name.replace(/(?<=[^.])\.(?=\.?[^.]+$)/, ":")).replaceAll("+", ".");
  if (/^([^\s:]+:)?[^\s:]+$/.test(pattern) && pattern.split("*").length <= 5) return pattern.replace(/\*+/g, "*");
  throw new InputError(
    "bad-method",
    `${quote(given)} does not name a method.`,
    "Write it like Sum, Choice:Larger or Parse*.",
  );
}

/** ``Space.Box`1[int]:Get[long](int):int`` is ``Space.Box`1:Get``. */
function bareName(method: string): string {
  let bare = method.replace(/\(.*/, "");
  for (let depth = 0; depth < 20 && bare.includes("["); depth++) bare = bare.replace(/\[[^[\]]*\]/g, "");
  return bare;
}

/** .NET 7 names a nested class without the ones around it. */
function withoutOuter(name: string): string {
  return name.slice(name.lastIndexOf("+") + 1);
}

function withOuter(listing: Listing, matched: string[]): Listing {
  const bare = bareName(listing.method);
  const full = matched.includes(bare) ? bare : (matched.find((name) => withoutOuter(name) === bare) ?? bare);
  return { ...listing, method: full.slice(0, full.length - bare.length) + listing.method };
}

function isOfTier(printed: string, tier: Tier): boolean {
  if (tier === "tier0") return !/Tier-?1/.test(printed);
  return tier !== "tier1" || !/Tier-?0|Instrumented/.test(printed);
}
