// A model's reading of a report. Nothing of it counts that the report does not say in so many words.
import { hasToken } from "../../platform/support/text.js";
import { withoutInvisible } from "../decode.js";
import type { Report } from "../report.js";
import type { Check, Expectation, Proposed } from "./expectation.js";
import { diagnosticsIn, exceptionsIn, tracesIn } from "./traces.js";

export function checkedProposals(report: Pick<Report, "title" | "body" | "comments" | "proposed">): Expectation[] {
  const squash = (text: string): string => withoutInvisible(text).replace(/[`*\s]+/g, "");
  const said = squash([report.title, report.body, ...(report.comments ?? [])].join("\n"));
  return (report.proposed ?? []).flatMap((proposed): Expectation[] => {
    const { role, kind, value, quote } = proposed;
    const needsValue = kind !== "hangs" && kind !== "succeeds";
    const isQuoted =
      squash(quote) !== "" &&
      said.includes(squash(quote)) &&
      (!needsValue || (squash(value) !== "" && standsIn(quote, value)));
    const check = isQuoted ? checkOf(proposed) : undefined;
    return check ? [{ role, check, quote, source: "model", strength: kind === "succeeds" ? "vague" : "concrete" }] : [];
  });
}

/** As a whole, so that `4` is not found in `42`. */
function standsIn(quote: string, value: string): boolean {
  const plain = (text: string): string => text.replace(/[`*]/g, "").replace(/\s+/g, " ").trim();
  return hasToken(plain(quote), plain(value));
}

function checkOf({ kind, value, quote }: Proposed): Check | undefined {
  if (kind === "hangs" || kind === "succeeds") return { kind };
  if (kind === "prints")
    return value.trim().includes("\n") ? { kind, text: value } : { kind: "value", text: value.trim() };
  if (kind === "diagnoses") return diagnosticsIn(value).map((id) => ({ kind, id }))[0];
  if (kind === "throws") {
    const [named] = exceptionsIn(value);
    const trace = tracesIn(quote).find(({ chain }) => chain.some(({ type }) => type === named?.type));
    return named ? { kind, chain: [named], frames: [], ...trace } : { kind: "mentions", text: value };
  }
  if (!/^-?\d{1,10}$/.test(value)) return undefined;
  return kind === "exits" ? { kind, code: Number(value) } : { kind, status: Number(value) };
}
