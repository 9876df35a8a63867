import { ISSUE_REF } from "../support/text.js";
import { visible } from "./escape.js";
import type { Element, Page } from "./page.js";

export interface TerminalStyle {
  color: boolean;
  /** Shows what a comment would fold. */
  details: boolean;
}

/** Control characters are escaped, so a program's output cannot drive the terminal. */
export function toTerminal(page: Page, style: TerminalStyle): string {
  return page
    .map((element) => write(element, style))
    .filter((part) => part !== "")
    .join("\n\n");
}

function shown(text: string): string {
  return visible(text.replace(ISSUE_REF, "#$1"));
}

function write(element: Element, style: TerminalStyle): string {
  const bold = (text: string): string => (style.color ? `\x1b[1m${text}\x1b[22m` : text);
  switch (element.kind) {
    case "finding":
      return `${bold(shown(element.strong))} ${shown(element.rest)}`.trim();
    case "heading":
      return bold(shown(element.text));
    case "text":
      return shown(element.text);
    case "quote":
      return visible(element.text).replace(/^/gm, "> ");
    case "mention":
      return shown(`${element.text} ${element.handles.join(", ")}`);
    case "link":
      return shown(`${element.text}: ${element.url}`);
    case "list":
      return element.items.map((item) => `- ${shown(item)}`).join("\n");
    case "table": {
      const rows = [element.head, ...element.rows].map((row) => row.map(shown));
      const widths = element.head.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
      const lines = rows.map((row) =>
        row
          .map((content, column) => content.padEnd(widths[column] ?? 0))
          .join("  ")
          .trimEnd(),
      );
      return lines.map((line, index) => `  ${index === 0 ? bold(line) : line}`).join("\n");
    }
    case "code":
      return shown(element.text)
        .trimEnd()
        .replace(/^(?=.)/gm, "    ");
    case "fold":
      return element.open || style.details ? `${bold(element.title)}\n\n${toTerminal(element.body, style)}` : "";
  }
}
