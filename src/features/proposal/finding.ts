import * as z from "zod";

export const findingSchema = z.object({
  /** `naming`, `exists`, `parity`, `docs`, `usage`, `tests`, `source-break`, `binary-break`, `targets` and others. */
  kind: z.string(),
  /** An error blocks the draft. A warning is shown in it. */
  severity: z.enum(["error", "warning", "note"]),
  /** One sentence or two, in which backticks mark code. */
  message: z.string(),
});
export type Finding = z.infer<typeof findingSchema>;

export function error(kind: string, message: string): Finding {
  return { kind, severity: "error", message };
}

export function warning(kind: string, message: string): Finding {
  return { kind, severity: "warning", message };
}

export function note(kind: string, message: string): Finding {
  return { kind, severity: "note", message };
}

/** Sorts errors first, then warnings, then notes, and keeps the order within each. */
export function bySeverity(findings: Finding[]): Finding[] {
  const rank = ({ severity }: Finding): number => findingSchema.shape.severity.options.indexOf(severity);
  return findings.toSorted((a, b) => rank(a) - rank(b));
}

/** A library that did not build on one side was not compared, so it may hide a break. */
export function buildFailed(findings: Finding[]): boolean {
  return findings.some(({ kind, severity }) => kind === "build" && severity === "error");
}
