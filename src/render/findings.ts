import type { Finding } from "../proposal/finding.js";
import { type Page, when } from "./page.js";

export function findingList(findings: Finding[]): Page {
  const items = findings.map(({ severity, message }) => (severity === "error" ? `Blocks: ${message}` : message));
  return when(items.length > 0, { kind: "list", items });
}
