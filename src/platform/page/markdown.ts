import { clip } from "../support/text.js";
import { cell, fence, link, sentence, visible } from "./escape.js";
import type { Element, Page } from "./page.js";

/** GitHub takes 65,536 characters. The rest is room for the marker. */
export const MAX_COMMENT_LENGTH = 65_000;
const BREAK = "\n\n";
const DROPPED = "The rest does not fit in a comment.";

/** Long code is shortened, then folds are dropped from the end. Nothing is cut mid-way, so no fence is left open. */
export function toMarkdown(page: Page, limit = MAX_COMMENT_LENGTH): string {
  for (let room = 32_000; ; room /= 2) {
    const parts = fitting(page, room, limit);
    if (parts.length === page.length) return parts.join(BREAK);
    if (room <= 250) return [...fitting(page, room, limit - BREAK.length - DROPPED.length), DROPPED].join(BREAK);
  }
}

/** The first elements, written out, that together stay within the limit. */
function fitting(page: Page, room: number, limit: number): string[] {
  const parts: string[] = [];
  let length = -BREAK.length;
  for (const element of page) {
    const part = write(element, room);
    length += BREAK.length + part.length;
    if (length > limit) break;
    parts.push(part);
  }
  return parts;
}

function write(element: Element, room: number): string {
  switch (element.kind) {
    case "finding":
      return `**${sentence(element.strong)}** ${sentence(element.rest)}`.trim();
    case "heading":
      return `### ${sentence(element.text)}`;
    case "text":
      return sentence(element.text);
    case "quote":
      return element.text
        .split(/\n\s*\n/)
        .map((paragraph) => `> ${sentence(paragraph.replaceAll("\u2063", "")).replace(/^#/, "\\#")}`)
        .join("\n>\n");
    case "mention":
      return [
        sentence(element.text),
        ...element.handles.filter((handle) => /^[\w/-]+$/.test(handle)).map((handle) => `@${handle}`),
      ].join(" ");
    case "link":
      return link(element.text, element.url);
    case "list":
      return element.items.map((item) => `- ${sentence(item)}`).join("\n");
    case "table": {
      const row = (cells: string[]): string => `| ${cells.map((content) => cell(sentence(content))).join(" | ")} |`;
      return [row(element.head), `|${"---|".repeat(element.head.length)}`, ...element.rows.map(row)].join("\n");
    }
    case "code": {
      const content = visible(element.text);
      const cut = content.length > room ? `\n\n(${content.length - room} more characters)` : "";
      return fence(clip(content, room), element.language) + cut;
    }
    case "fold": {
      const title = element.title.replace(/[^\w .,:()'-]/g, "");
      const body = element.body.map((inner) => write(inner, room)).join("\n\n");
      return `<details${element.open ? " open" : ""}><summary>${title}</summary>\n\n${body}\n\n</details>`;
    }
  }
}
