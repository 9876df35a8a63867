// Reads the JIT's listings, and compares them without the noise of addresses and notation.
import { structuredPatch } from "diff";
import * as z from "zod";
import { clip, unique } from "../../platform/support/text.js";

export const listingSchema = z.object({
  runtime: z.string(),
  /** With its signature, as the JIT prints it. */
  method: z.string(),
  tier: z.string(),
  bytes: z.number(),
  text: z.string(),
});
export type Listing = z.infer<typeof listingSchema>;

const HEADER = "; Assembly listing for method ";
const MAX_LISTINGS = 300;
const LONGEST = 200_000;

export function readListings(output: string, runtime: string): Listing[] {
  return output
    .split(HEADER, MAX_LISTINGS)
    .slice(1)
    .flatMap((part) => {
      const total = /^; Total bytes of code (\d+).*/m.exec(part);
      if (!total) return [];
      const title = clip(part.slice(0, part.indexOf("\n")).trim(), 1000);
      const text = clip(HEADER + part.slice(0, total.index + total[0].length), LONGEST);
      const named = / \(([\w -]+)\)$/.exec(title);
      // .NET 7 names the tier on a line of its own.
      const tier = named?.[1] ?? /^; (OSR|Tier-\d|MinOpts)/m.exec(text)?.[1]?.replace("-", "") ?? "FullOpts";
      return [{ runtime, method: title.slice(0, named?.index), tier, bytes: Number(total[1]), text: steady(text) }];
    });
}

/** Removes what differs from run to run: addresses, and the instruction bytes that .NET 7 prints. */
function steady(text: string): string {
  return text
    .replace(/\b0x(7F|FF)[\dA-F]{10}\b|\b7F[\dA-F]{10}H\b/g, (value) =>
      /F{8}|0{8}/.test(value) ? value : "0xD1FFAB1E",
    )
    .replace(/^( {7})[\dA-F]{2,40} +(?=[a-z])/gm, "$1")
    .replace(/[ \t]*;; offset=\w+/g, "")
    .replace(/[ \t]+$/gm, "")
    .replace(/\n{3,}/g, "\n\n");
}

/** The instructions alone, in one notation for all releases. */
function instructionsOf({ text }: Listing): string[] {
  return text
    .split("\n")
    .filter((line) => line.trim() !== "" && !/^\s*;|^\s+align\b/.test(line))
    .map((line) =>
      line
        .replace(/\b(?<!\.)([\dA-F]{2,16})H\b/g, "0x$1")
        .replace(/\bG_M\d+_/g, "")
        .replace(/\bSHORT |\s+;.*/g, "")
        .trimEnd(),
    );
}

/**
 * Names under which listings of several runtimes pair up. Releases write some types differently, so
 * parameters and tiers are given only where they tell listings apart.
 */
export function labelsOf(listings: Listing[]): Map<Listing, string> {
  const short = ({ method }: Listing): string => method.replace(/\(.*/, "");
  const full = ({ method }: Listing): string => method.replace(/\):.*/, ")");
  const tiered = unique(listings.map(({ tier }) => tier)).length > 1;
  const labels = new Map<Listing, string>();
  const seen = new Map<string, number>();
  const overloaded = new Set(
    listings
      .filter((one) =>
        listings.some(
          (other) => other.runtime === one.runtime && other.method !== one.method && short(other) === short(one),
        ),
      )
      .map(short),
  );
  for (const listing of listings) {
    const name = (overloaded.has(short(listing)) ? full : short)(listing) + (tiered ? ` at ${listing.tier}` : "");
    const count = (seen.get(listing.runtime + name) ?? 0) + 1;
    seen.set(listing.runtime + name, count);
    labels.set(listing, count > 1 ? `${name} (${count})` : name);
  }
  return labels;
}

/** A unified diff of each method that differs. Empty where none does. */
export function diffListings(before: Listing[], after: Listing[]): string {
  const labels = labelsOf([...before, ...after]);
  return before
    .flatMap((old) => {
      const current = after.find((other) => labels.get(other) === labels.get(old));
      if (!current) return [];
      const [from = "", to = ""] = [old, current].map((listing) => `${instructionsOf(listing).join("\n")}\n`);
      if (from === to) return [];
      const patch = structuredPatch("", "", from, to, "", "", { context: 6, maxEditLength: 3000 });
      const title = ({ runtime, method, bytes }: Listing): string => `${runtime} ${method}, ${bytes} bytes`;
      const hunks = patch?.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
        `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
        ...lines,
      ]);
      return [`--- ${title(old)}`, `+++ ${title(current)}`, ...(hunks ?? ["@@ too different to compare by line @@"])];
    })
    .join("\n");
}
