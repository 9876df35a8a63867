// MSBuild's errors and warnings, from the form in which all its tools print them.
import * as z from "zod";
import type { Diagnostic } from "../../../platform/compiler/compiler-protocol.js";
import { clip, quote, unique } from "../../../platform/support/text.js";
import { inRepository, ROOT } from "./workspace.js";

export const buildDiagnosticSchema = z.object({
  severity: z.enum(["error", "warning"]),
  /** Such as CS0103 or NU1101. Empty where the tool gave none. */
  code: z.string(),
  message: z.string(),
  /** Paths in the repository. */
  file: z.string().optional(),
  line: z.number().optional(),
  project: z.string().optional(),
  /** The target frameworks whose builds said so. Empty in a project that has only one. */
  frameworks: z.array(z.string()),
});
export type BuildDiagnostic = z.infer<typeof buildDiagnosticSchema>;

/** What the compiler says of documentation comments that are wrong, a broken `cref` among them. */
export const DOC_WARNINGS = [
  419, 1570, 1571, 1572, 1573, 1574, 1580, 1581, 1584, 1587, 1589, 1590, 1592, 1658, 1710, 1711, 1712, 1723, 1734, 1735,
].map((number) => `CS${`${number}`.padStart(4, "0")}`);

const MAX_LINES = 50_000;
const LINE = /^(.*?)(?:\((\d{1,9})[\d,-]{0,30}\))? ?: (?:[a-z]+ )?(error|warning) ?([\w-]*): (.*)$/;

export function readDiagnostics(output: string): BuildDiagnostic[] {
  const found = new Map<string, BuildDiagnostic>();
  for (const text of output.split("\n", MAX_LINES)) {
    // The line ends with the project and its properties: " [/a/b.csproj::TargetFramework=net8.0]".
    const end = text.endsWith("]") && text.includes(" [/") ? text.lastIndexOf(" [/") : text.length;
    const [owner = "", properties = ""] = text.slice(end + 2, -1).split("::", 2);
    const body = clip(text.slice(0, end), 1500);
    const [, origin = "", line, severity, code = "", message = ""] = LINE.exec(body) ?? [];
    if (severity !== "error" && severity !== "warning") continue;
    const file = inRepository(origin.trim());
    const diagnostic = {
      severity,
      code,
      message: message.replaceAll(`${ROOT}/`, "").trim(),
      file,
      line: file && line ? Number(line) : undefined,
      project: file?.endsWith("proj") ? file : inRepository(owner),
    } as const;
    const key = JSON.stringify(diagnostic);
    const framework = /\bTargetFramework=([\w.-]+)/.exec(properties)?.slice(1) ?? [];
    found.set(key, { ...diagnostic, frameworks: unique([...(found.get(key)?.frameworks ?? []), ...framework]) });
  }
  return [...found.values()];
}

/** One of our sentences, such as "CS0103 in `src/A.cs:3`: `The name…`". */
export function describeDiagnostic({ code, severity, file, line, message }: BuildDiagnostic): string {
  const place = file ? ` in ${quote(line ? `${file}:${line}` : file, 200)}` : "";
  return `${code || severity}${place}: ${quote(message, 300)}`;
}

/** In the form that Roslyn's own have, for a program that something else built. */
export function asDiagnostic({ code, severity, message, file = "", line = 0 }: BuildDiagnostic): Diagnostic {
  return { id: code, severity, message, file, line, start: 0, end: 0 };
}
