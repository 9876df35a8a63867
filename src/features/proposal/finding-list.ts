import { type Page, when } from "../../platform/page/page.js";
import type { Finding } from "./finding.js";

export function findingList(findings: Finding[]): Page {
  const items = findings.map(({ severity, message }) => (severity === "error" ? `Blocks: ${message}` : message));
  return when(items.length > 0, { kind: "list", items });
}
