// Runs as one small table: neighbours that behave alike share a row.
import type { Run } from "../repro/evidence.js";
import { shortName } from "../repro/judge/exceptions.js";
import { firstLine, plural, quote } from "../support/text.js";
import type { Element } from "./page.js";

export interface Row {
  label: string;
  run: Run;
}

const LIMITS: Record<string, string> = {
  timeout: "still running at the time limit",
  "out-of-memory": "runs out of memory",
  "output-limit": "stopped at the output limit",
  "process-limit": "stopped at the process limit",
  "disk-limit": "fills the work folder",
};
const MISSING_API =
  /^CS(0103|0117|0234|0246|1061|0518|0656|1069|1501|1503|1729|1739|1929|7036|8919|9064|9171|0534|0122)$/;

export function rowsOf<T extends Run>(runs: T[], name: (run: T) => string): Row[] {
  const groups = new Map<string, T[]>();
  let stretch = 0;
  for (const [index, run] of runs.entries()) {
    if (run.group !== runs[index - 1]?.group || run.standing !== runs[index - 1]?.standing) stretch++;
    groups.set(`${stretch}`, [...(groups.get(`${stretch}`) ?? []), run]);
  }
  return [...groups.values()].map((group) => {
    const [first, last] = [group[0] as T, group.at(-1) as T];
    return { label: first === last ? name(first) : `${name(first)} to ${name(last)}`, run: last };
  });
}

export function runTable(title: string, rows: Row[], judged: boolean, buildOnly: boolean): Element {
  const mark = ({ standing }: Run): string[] =>
    judged ? [{ bad: "as reported", good: "good", unknown: "" }[standing]] : [];
  const cells = rows.map(({ label, run }) => [
    label,
    describe(
      run,
      rows.map((row) => row.run),
      buildOnly,
    ),
    ...mark(run),
  ]);
  return { kind: "table", head: [title, "Result", ...(judged ? [""] : [])], rows: cells };
}

function describe(run: Run, all: Run[], buildOnly: boolean): string {
  const [diagnostic] = run.diagnostics;
  const diagnosed = diagnostic && `${diagnostic.id} ${quote(diagnostic.message, 110)}`;
  switch (run.outcome) {
    case "ok":
      if (buildOnly) return diagnosed ? `builds with warning ${diagnosed}` : "builds";
      return (
        describeOutput(run, all) +
        (run.exitCode ? `, exit code ${run.exitCode}` : "") +
        (diagnostic && run.standing === "bad" ? `; warning ${diagnosed}` : "")
      );
    case "exception":
      return `${quote(shortName(run.exception?.type ?? ""))}: ${quote(run.exception?.message ?? "", 140)}`;
    case "crash":
      return `crashes: ${quote((run.detail ?? "").split(/\n\s+at |\nRepeat/, 1)[0] ?? "", 120)}`;
    case "build-error": {
      const buildsLater = all.slice(all.indexOf(run)).some(({ outcome }) => outcome !== "build-error");
      const unavailable = buildsLater && run.standing !== "bad" && MISSING_API.test(diagnostic?.id ?? "");
      return `${unavailable ? "not available there" : "does not build"}: ${diagnosed}`;
    }
    case "cannot-run":
      return `cannot run here: ${firstLine(run.detail ?? "")}`;
    default:
      return LIMITS[run.outcome] ?? run.outcome;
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
  const differing = lines.findIndex((line, index) => line.trim() && others.some((other) => other[index] !== line));
  const index = differing >= 0 ? differing : lines.findIndex((line) => line.trim());
  const line = lines[index] ?? "";
  const rival = others.find((other) => other[index] !== line)?.[index] ?? line;
  const same = rival === line ? 0 : [...line].findIndex((character, at) => character !== rival[at]);
  const excerpt = quote(same > 60 ? `…${line.slice(same - 30)}` : line, 90);
  return lines.length === 1
    ? `prints ${excerpt}`
    : `prints ${plural(lines.length, "line")}; line ${index + 1} is ${excerpt}`;
}

/** Whether the table leaves out something that the run said. */
export function hasMore(run: Run): boolean {
  const lines = linesOf(run);
  return run.outcome === "ok"
    ? lines.length > 3 || lines.join("").length > 90 || run.diagnostics.length > 0
    : run.outcome !== "cannot-run" && fullText(run) !== "";
}

export function fullText({ output, exception, detail, diagnostics, outcome }: Run): string {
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
    shorten(output, 60),
    ...thrown.map((text) => shorten(text, 14)),
    outcome === "crash" ? shorten(detail ?? "", 14) : "",
  ];
  return parts.filter((part) => part !== "").join("\n");
}
