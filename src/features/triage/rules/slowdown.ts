// A report of a slowdown: by how much, in how many benchmarks, and how common the path is.

import { plural, quote } from "../../../platform/support/text.js";
import { blocksOf, type Document, proseOf } from "../../../report/document.js";
import { readVersions } from "../../../report/versions.js";
import type { Assessment } from "../evidence.js";

// What nearly every program runs through.
const COMMON =
  /\b(System\.(?:Collections|Linq(?!\.(?:Expressions|Parallel))|Memory|Buffers|Text\.(?:Json|Encoding|RegularExpressions)|Threading|Net\.(?:Http|Sockets))|(?:List|Dictionary|HashSet|Span|ReadOnlySpan)(?=<)|(?:[Ss]tring|Array|Enumerable|Task)(?=\.[A-Z])|StringBuilder|JsonSerializer|HttpClient|FileStream|Regex)\b/;
const GOT_SLOWER =
  /\b(regress\w*|degrad\w*|slow-?down|(got|became|become|is now) (\w+ )?slow\w*|(after|since) (upgrad|updat|migrat|mov)\w+|(slower|longer|worse)( \w+){0,3} (on|in|with|since|than) (\.?net|\d))/i;

/** As opposed to a wish for more speed. */
export function claimsSlowdown(document: Document): boolean {
  const { failing, working } = readVersions(document);
  return GOT_SLOWER.test(`${document.title}\n${proseOf(document)}`) || working.length > 0 || failing.length > 1;
}

export function assessSlowdown(document: Document): Partial<Assessment> {
  const text = `${document.title}\n${proseOf(document)}`;
  // The autofiler's rows: benchmark, baseline, test, and their ratio.
  const rows = [...text.matchAll(/\d (?:ns|μs|ms|secs?) \| [\d.,]+ (?:ns|μs|ms|secs?) \| ([\d.]+)/g)].map((match) =>
    Number(match[1]),
  );
  const stated = [...text.matchAll(/\b(\d{1,5}(?:\.\d+)?) ?(x|times|%) (?:slower|regression|slowdown|longer)/gi)].map(
    ([, size, unit]) => (unit === "%" ? 1 + Number(size) / 100 : Number(size)),
  );
  const ratio = [...rows, ...stated].reduce((worst, next) => Math.max(worst, next), 0) || undefined;
  const measured =
    ratio !== undefined ||
    blocksOf(document).length + document.links.length > 0 ||
    /\d ?(ns|[uμ]s|ms|s|sec\w*)\b|\d ?%/.test(text);
  const count = rows.length > 0 ? ` in ${plural(rows.length, "benchmark")}` : "";
  // A benchmark's own code uses lists and strings whatever it measures, so only the title and the opening count.
  const common = COMMON.exec(text.slice(0, 400))?.[1];
  return {
    ratio,
    commonPath: common !== undefined,
    missing: measured ? [] : ["a benchmark, with its results on both versions"],
    notes: [
      ...(ratio ? [`It reports up to ${ratio.toFixed(2)} times the time${count}. That was not measured here.`] : []),
      ...(common ? [`It is about ${quote(common)}, which most programs use.`] : []),
    ],
  };
}
