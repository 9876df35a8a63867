// Listings as a JIT developer reads them: the sizes, then the diff or the code.

import { type Element, type Page, when } from "../../platform/page/page.js";
import { grouped } from "../../platform/support/amounts.js";
import { listed, plural, quote, unique } from "../../platform/support/text.js";
import type { DisasmEvidence } from "./disasm.js";
import { type Listing, labelsOf } from "./listing-text.js";
import { filesFold, foldOf, listOf, notRunPage, shortTable, subjectFold, testsLine } from "./page.js";

const MAX_OPEN_LENGTH = 60;

export function disasmPage(evidence: DisasmEvidence): Page {
  if (evidence.status === "not-run") return notRunPage(evidence);
  const { listings, runtimes, diff, notes, files } = evidence;
  const on = (runtime: string, among = listings): Listing[] => among.filter((listing) => listing.runtime === runtime);
  const labels = labelsOf(listings);
  const nameOf = (listing: Listing): string => quote(labels.get(listing) ?? "", 160);
  const names = unique(listings.map(nameOf));
  const rows = names.map((name) => {
    const versions = listings.filter((listing) => nameOf(listing) === name);
    return [
      name,
      ...runtimes.map(
        (runtime) =>
          on(runtime, versions)
            .map(({ bytes }) => grouped(bytes))
            .join(", ") || "none",
      ),
    ];
  });
  const code = (runtime: string): Element => ({
    kind: "code",
    language: "asm",
    text: on(runtime)
      .map(({ text }) => text)
      .join("\n\n"),
  });
  const main: Element = diff ? { kind: "code", language: "diff", text: diff } : code(runtimes.at(-1) ?? "");
  const isShort = main.kind === "code" && main.text.split("\n").length <= MAX_OPEN_LENGTH;
  return [
    finding(evidence, rows),
    ...when(rows.length > 1 || runtimes.length > 2, ...shortTable(["Bytes of code", ...runtimes], rows, 15)),
    ...listOf([...testsLine(evidence), ...notes]),
    isShort ? main : { kind: "fold", title: diff ? "Diff" : "Listings", body: [main] },
    ...filesFold(files),
    ...subjectFold(evidence),
    ...(diff ? runtimes : runtimes.slice(0, -1)).flatMap((runtime) =>
      foldOf(`Listings on ${runtime}`, [code(runtime)]),
    ),
  ];
}

function finding({ runtimes, diff, listings }: DisasmEvidence, rows: string[][]): Element {
  const [name = "", ...sizes] = rows[0] ?? [];
  const tiers = unique(listings.map(({ tier }) => tier));
  const tier = tiers.length === 1 ? ` (${tiers[0]})` : "";
  const what = rows.length === 1 ? name : plural(rows.length, "listing");
  const total = (runtime: string): number =>
    listings.reduce((sum, listing) => sum + (listing.runtime === runtime ? listing.bytes : 0), 0);
  if (diff === null)
    return {
      kind: "finding",
      strong: `${what} on ${runtimes[0]}:`,
      rest: `${rows.length === 1 ? sizes[0] : grouped(total(runtimes[0] ?? ""))} bytes${tier}.`,
    };
  const totals = listed(runtimes.map((runtime) => `${grouped(total(runtime))} bytes on ${runtime}`));
  const differs = diff !== "" || rows.some((row) => row.includes("none"));
  return {
    kind: "finding",
    strong: differs ? "The code differs." : "The instructions are the same.",
    rest: `${what}${tier}: ${totals}.`,
  };
}
