// What is to be shown, before it is Markdown or terminal text. Sentences mark code with backticks.

export type Element =
  | { kind: "finding"; strong: string; rest: string }
  | { kind: "heading"; text: string }
  | { kind: "text"; text: string }
  /** Someone else's paragraphs, set apart from ours. */
  | { kind: "quote"; text: string }
  /** The only way to notify anyone. */
  | { kind: "mention"; text: string; handles: string[] }
  /** The only way to link. The address must be our own making, never a stranger's. */
  | { kind: "link"; text: string; url: string }
  | { kind: "list"; items: string[] }
  | { kind: "table"; head: string[]; rows: string[][] }
  | { kind: "code"; text: string; language?: string }
  /**
   * Folded in a comment. A terminal shows it only when it is `open` or details are asked for. A comment that nobody
   * asked for leaves out one that is `forMaintainers`.
   */
  | { kind: "fold"; title: string; open?: boolean; forMaintainers?: boolean; body: Element[] };

export type Page = Element[];

export function text(sentence: string): Element {
  return { kind: "text", text: sentence };
}

/** The elements if the condition holds. */
export function when(condition: unknown, ...elements: Element[]): Element[] {
  return condition ? elements : [];
}
