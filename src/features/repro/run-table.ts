// Runs as one small table: neighbours that behave alike share a row.
import { describeResponses, shortName } from "../../engine/judge/seen.js";
import { PROGRAM_FILE } from "../../engine/model.js";
import type { Stall } from "../../engine/observation.js";
import type { Element } from "../../platform/page/page.js";
import { clip, firstLine, plural, quote } from "../../platform/support/text.js";
import type { Run } from "./evidence.js";

export interface Row {
  first: string;
  last: string;
  run: Run;
  /** It never shares a row, as a branch does not with a release. */
  alone?: boolean;
}

export interface TableStyle {
  /** Adds a column that says which rows are as reported. */
  judged: boolean;
  buildOnly: boolean;
  /** Of several diagnostics, one of these is shown. */
  reportedDiagnostics?: string[];
}

const LIMITS: Record<string, string> = {
  timeout: "still running at the time limit",
  "out-of-memory": "runs out of memory",
  "output-limit": "stopped at the output limit",
  "process-limit": "stopped at the process limit",
  "disk-limit": "fills the work folder",
};
const STALLS: Partial<Record<Stall, string>> = {
  blocked: "blocked, with no timer due",
  spinning: "still busy after a longer run",
};
const MISSING_API =
  /^CS(0103|0117|0234|0246|1061|0518|0656|1069|1501|1503|1729|1739|1929|7036|8919|9064|9171|0534|0122)$/;

export function rowsOf<T extends Run>(runs: T[], name: (run: T) => string): Row[] {
  const rows = runs.map((run) => ({ first: name(run), last: name(run), run }));
  return merged(rows, ({ run }) => `${run.group} ${run.standing}`);
}

function merged(rows: Row[], keyOf: (row: Row) => string): Row[] {
  const result: Row[] = [];
  for (const [index, row] of rows.entries()) {
    const before = rows[index - 1];
    result.push(
      before && !row.alone && keyOf(before) === keyOf(row) ? { ...row, first: result.pop()?.first ?? "" } : row,
    );
  }
  return result;
}

export function runTable(title: string, rows: Row[], style: TableStyle): Element {
  const all = rows.map((row) => row.run);
  const mark = ({ standing }: Run): string[] =>
    style.judged ? [{ bad: "as reported", good: "good", unknown: "" }[standing]] : [];
  const cellsOf = ({ run }: Row): string[] => [describeRun(run, all, style), ...mark(run)];
  // Rows may differ only in what the table leaves out.
  const cells = merged(rows, (row) => cellsOf(row).join()).map((row) => [
    row.first === row.last ? row.first : `${row.first} to ${row.last}`,
    ...cellsOf(row),
  ]);
  return { kind: "table", head: [title, "Result", ...(style.judged ? [""] : [])], rows: cells };
}

export function describeRun(
  run: Run,
  all: Run[],
  { buildOnly, reportedDiagnostics: reported = [] }: Omit<TableStyle, "judged">,
): string {
  const diagnostic = run.diagnostics.find(({ id }) => reported.includes(id)) ?? run.diagnostics[0];
  const diagnosed = diagnostic && `${diagnostic.id} ${quote(diagnostic.message, 110)}`;
  switch (run.outcome) {
    case "ok": {
      if (run.responses) return describeResponses(run.responses);
      if (buildOnly) return diagnosed ? `builds with warning ${diagnosed}` : "builds";
      const warning = diagnostic && reported.includes(diagnostic.id) ? `; warning ${diagnosed}` : "";
      return describeOutput(run, all) + (run.exitCode ? `, exit code ${run.exitCode}` : "") + warning;
    }
    case "exception": {
      // The same exception may come from another line of the program.
      const elsewhere = all.some(
        (other) => other.exception?.message === run.exception?.message && linesOf(other).length !== linesOf(run).length,
      );
      const after = elsewhere ? `, after printing ${plural(linesOf(run).length, "line")}` : "";
      return `${quote(shortName(run.exception?.type ?? ""))}: ${quote(run.exception?.message ?? "", 140)}${after}`;
    }
    case "crash":
      return `crashes: ${quote((run.detail ?? "").split(/\n[ \t]+at |\nRepeat/, 1)[0] ?? "", 120)}`;
    case "build-error": {
      const buildsLater = all.slice(all.indexOf(run)).some(({ outcome }) => outcome !== "build-error");
      const unavailable =
        buildsLater &&
        run.standing !== "bad" &&
        diagnostic?.file === PROGRAM_FILE &&
        MISSING_API.test(diagnostic?.id ?? "");
      return `${unavailable ? "not available there" : "does not build"}: ${diagnosed}`;
    }
    case "cannot-run":
      return `cannot run here: ${firstLine(run.detail ?? "")}`;
    default:
      return `${run.outcome === "timeout" && linesOf(run).length > 0 && linesOf(run).length < 4 ? `${describeOutput(run, all)}, and is ` : ""}${(run.stall && STALLS[run.stall]) ?? LIMITS[run.outcome]}`;
  }
}

function linesOf({ output }: Run): string[] {
  return output.trim() === "" ? [] : output.trimEnd().split("\n");
}

/** Of a long output, the first line on which the rows differ. */
function describeOutput(run: Run, all: Run[]): string {
  const lines = linesOf(run);
  if (lines.length === 0) return "ends normally, prints nothing";
  if (lines.length <= 3 && lines.join("").length <= 90)
    return `prints ${lines
      .filter((line) => line.trim())
      .map((line) => quote(line))
      .join(" ⏎ ")}`;
  const others = all.filter((other) => other !== run && other.outcome === "ok").map(linesOf);
  const differing = lines.findIndex((line, index) => others.some((other) => other[index] !== line));
  const index = differing >= 0 ? differing : lines.findIndex((line) => line.trim());
  const line = lines[index] ?? "";
  const rival = others.find((other) => other[index] !== line)?.[index] ?? line;
  const same = rival === line ? 0 : [...line].findIndex((character, at) => character !== rival[at]);
  const excerpt = line.trim() === "" ? "empty" : quote(same > 60 ? `…${line.slice(same - 30)}` : line, 90);
  return lines.length === 1
    ? `prints ${excerpt}`
    : `prints ${plural(lines.length, "line")}; line ${index + 1} is ${excerpt}`;
}

/** Whether the table leaves out something that the run said. */
export function hasMore(run: Run): boolean {
  const lines = linesOf(run);
  if (run.responses) return run.responses.some(({ body }) => body.length > 60) || lines.length > 0;
  return run.outcome === "ok"
    ? lines.length > 3 || lines.join("").length > 90 || run.diagnostics.length > 0
    : run.outcome !== "cannot-run" && fullText(run) !== "";
}

export function fullText({ output, exception, detail, diagnostics, outcome, responses = [] }: Run): string {
  const thrown = exception
    ? [exception, ...exception.inner].map(({ type, message, stack }) => `${type}: ${message}\n${stack}`)
    : [];
  const built = diagnostics.map(
    ({ file, line, severity, id, message }) => `${file ? `${file}(${line}): ` : ""}${severity} ${id}: ${message}`,
  );
  const shorten = (text: string, most: number): string => {
    const lines = text.trimEnd().split("\n");
    return lines.length > most
      ? [...lines.slice(0, most), `(${lines.length - most} more lines)`].join("\n")
      : lines.join("\n");
  };
  const parts = [
    shorten(built.join("\n"), 8),
    ...responses.map(({ request, status, body }) => shorten(`${request}: ${status}\n${clip(body, 2000)}`, 12)),
    shorten(output, 60),
    ...thrown.map((text) => shorten(text, 14)),
    outcome === "crash" ? shorten(detail ?? "", 14) : "",
  ];
  return parts.filter((part) => part !== "").join("\n");
}
