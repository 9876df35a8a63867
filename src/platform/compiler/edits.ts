import type { Item, Span } from "./compiler-protocol.js";

export interface Edit extends Span {
  text: string;
}

export function insert(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function replace({ start, end }: Span, text: string): Edit {
  return { start, end, text };
}

/** Removes a span, and its line too if nothing else is on it. */
export function remove(source: string, { start, end }: Span): Edit {
  const lineStart = source.lastIndexOf("\n", start - 1) + 1;
  const lineEnd = source.includes("\n", end) ? source.indexOf("\n", end) + 1 : source.length;
  const alone = (source.slice(lineStart, start) + source.slice(end, lineEnd)).trim() === "";
  return alone ? { start: lineStart, end: lineEnd, text: "" } : { start, end, text: "" };
}

/** Of edits that overlap or repeat, the first is applied. */
export function applyEdits(source: string, edits: Edit[]): string {
  const distinct = new Map(edits.map((edit) => [JSON.stringify([edit.start, edit.end, edit.text]), edit]));
  let result = "";
  let position = 0;
  for (const edit of [...distinct.values()].sort((a, b) => a.start - b.start)) {
    if (edit.start < position) continue;
    result += source.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + source.slice(position);
}

export function textOf(source: string, { start, end }: Span): string {
  return source.slice(start, end);
}

export function indentAt(source: string, offset: number): string {
  return /^[ \t]*/.exec(source.slice(source.lastIndexOf("\n", offset - 1) + 1, offset))?.[0] ?? "";
}

/** Indents code, unless that could change a string that spans lines. */
export function indent(code: string): string {
  const lines = code.replace(/^\n+/, "").trimEnd();
  return lines.includes('@"') || lines.includes('@$"') ? lines : lines.replace(/^(?=.)/gm, "    ");
}

/** Swaps an item's access modifiers for `modifiers`, keeping the others. */
export function setAccess(source: string, item: Item, modifiers: string[]): Edit {
  let end = item.head;
  for (const modifier of item.modifiers) end = source.indexOf(modifier, end) + modifier.length;
  const kept = item.modifiers.filter((modifier) => !ACCESS.includes(modifier) && !modifiers.includes(modifier));
  const text = [...modifiers, ...kept].join(" ");
  return { start: item.head, end, text: item.modifiers.length === 0 && text ? `${text} ` : text };
}

export const ACCESS = ["public", "private", "protected", "internal"];

/** Items at every depth. */
export function allItems(items: Item[]): Item[] {
  return items.flatMap((item) => [item, ...allItems(item.members)]);
}
