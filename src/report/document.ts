// A report as a flat list of prose and code, each part with the section that it stands in.
import { decodeHTML } from "entities/decode";
import type { Code, Nodes, PhrasingContent, Table } from "mdast";
import { plainPunctuation, plainSpaces } from "./decode.js";
import { cleanMarkdown } from "./forms.js";
import { fenceLooseCode } from "./loose-code.js";
import { parseMarkdown } from "./markdown.js";
import { checkSize, type Report } from "./report.js";
import { type Section, sectionOfHeading, splitLabel } from "./sections.js";

export interface Prose {
  kind: "prose";
  section: Section;
  /** Plain text in which inline code keeps its backticks. */
  text: string;
  quoted: boolean;
  /** For a table, its rows of cells, the heading row first. */
  rows?: string[][];
}

export interface Block {
  kind: "block";
  section: Section;
  /** The fence's tag in lower case, or "". */
  language: string;
  text: string;
  /** The text with its no-break spaces, where it had any. */
  verbatim?: string;
  /** The line of prose or the heading just before it. */
  leadIn: string;
}

export type Part = Prose | Block;

export interface Document {
  title: string;
  parts: Part[];
  links: string[];
  /** Each heading, or line in bold, with the index of the first part after it. A comment begins with an empty one. */
  headings: { text: string; at: number }[];
}

const CSHARP_TAGS = new Set(["cs", "c#", "csharp", "c-sharp", "csx", "cake", "dotnet", "net"]);
const HTML_TAGS =
  /<!--[\s\S]*?(?:-->|$)|<\/?(?:details|summary|br|p|b|i|em|strong|div|span|img|a|sub|sup|kbd|table|t[rdh]|h\d|ul|li)\b[^<>]*>/g;

export function isCSharpTag(language: string): boolean {
  return CSHARP_TAGS.has(language.toLowerCase());
}

export function readDocument(report: Report): Document {
  checkSize(report);
  const document: Document = { title: plainPunctuation(plainSpaces(report.title)), parts: [], links: [], headings: [] };
  new Reader(document, "description").read(report.body);
  for (const comment of report.comments ?? []) {
    document.headings.push({ text: "", at: document.parts.length });
    new Reader(document, "other").read(comment);
  }
  return document;
}

export function proseOf(document: Document, ...sections: Section[]): string {
  return document.parts
    .filter((part) => part.kind === "prose" && (sections.length === 0 || sections.includes(part.section)))
    .map((part) => part.text)
    .join("\n");
}

export function blocksOf(document: Document): Block[] {
  return document.parts.filter((part) => part.kind === "block");
}

class Reader {
  private headingDepth = 0;
  private headingSection: Section;
  private leadIn = "";
  private original: string[] = [];

  constructor(
    private readonly document: Document,
    private section: Section,
  ) {
    this.headingSection = section;
  }

  read(markdown: string): void {
    let text = cleanMarkdown(markdown);
    let tree = parseMarkdown(plainSpaces(text));
    const fenced = fenceLooseCode(text, tree);
    if (fenced !== text) {
      text = fenced;
      tree = parseMarkdown(plainSpaces(text));
    }
    this.original = text.split("\n");
    this.visit(tree, false);
  }

  private visit(node: Nodes, quoted: boolean): void {
    if (node.type === "heading") this.heading(this.phrase(node.children), node.depth);
    else if (node.type === "code") this.code(node);
    else if (node.type === "paragraph") this.paragraph(node.children, quoted);
    else if (node.type === "table") this.table(node);
    else if (node.type === "html") this.html(node.value);
    else if ("children" in node)
      for (const child of node.children) this.visit(child, quoted || node.type === "blockquote");
  }

  private heading(text: string, depth: number): void {
    const named = sectionOfHeading(text);
    this.leadIn = text;
    this.document.headings.push({ text, at: this.document.parts.length });
    // An unknown heading below a known one divides that section.
    if (!named && this.headingDepth > 0 && depth > this.headingDepth) {
      this.section = this.headingSection;
      return;
    }
    this.section = named ?? "description";
    this.headingSection = this.section;
    this.headingDepth = named ? depth : 0;
  }

  private paragraph(children: PhrasingContent[], quoted: boolean): void {
    const [only] = children;
    const lines = (only?.position?.end.line ?? 0) - (only?.position?.start.line ?? 0);
    if (children.length === 1 && only?.type === "strong")
      this.document.headings.push({ text: this.phrase(children), at: this.document.parts.length });
    // Single backticks around several lines were meant as a block.
    if (children.length === 1 && only?.type === "inlineCode" && lines > 0) this.block("", only.value);
    else this.prose(this.phrase(children), quoted);
  }

  private prose(text: string, quoted = false): void {
    let open: Prose | undefined;
    for (const line of text.split("\n")) {
      const label = splitLabel(line);
      const relabels = label !== undefined && this.takesLabel(label.section);
      if (relabels) {
        this.section = label.section;
        open = undefined;
      }
      const rest = relabels ? label.rest : line;
      if (line.trim() !== "") this.leadIn = line;
      if (rest.trim() === "" || rest.trim() === "No response") continue;
      if (open) open.text += `\n${rest}`;
      else {
        open = { kind: "prose", section: this.section, text: rest, quoted };
        this.document.parts.push(open);
      }
    }
  }

  private table({ children }: Table): void {
    const rows = children.map((row) => row.children.map((cell) => this.phrase(cell.children).trim()));
    const text = rows.map((cells) => cells.join(" | ")).join("\n");
    this.document.parts.push({ kind: "prose", section: this.section, text, quoted: false, rows });
    this.leadIn = "";
  }

  /** Under a heading of the form, "Code:" or "Note:" starts nothing new; "Expected:" and its like do. */
  private takesLabel(section: Section): boolean {
    if (this.headingDepth === 0 || this.headingSection === "description") return true;
    if (this.headingSection === "workaround") return false;
    return section === "expected" || section === "actual" || section === "workaround";
  }

  private code(node: Code): void {
    const last = (node.position?.end.line ?? 0) - 1;
    const lines = node.value.split("\n");
    const closed = /^[\s>]*(```|~~~)/.test(this.original[last] ?? "");
    const first = last - lines.length + (closed ? 0 : 1);
    const verbatim = lines.map((line, index) => (line ? (this.original[first + index] ?? "").slice(-line.length) : ""));
    const original = verbatim.join("\n");
    const differs = original !== node.value && plainSpaces(original) === node.value;
    // Code on the fence's own line is parsed as its tag.
    const spilled = node.meta && /[;{]\s*$/.test(node.meta) && !isCSharpTag(node.lang ?? "");
    if (spilled) this.block("", `${node.lang} ${node.meta}\n${node.value}`);
    else this.block(node.lang ?? "", node.value, differs ? original : undefined);
  }

  private block(language: string, text: string, verbatim?: string): void {
    if (text.trim() === "") return;
    const { section, leadIn } = this;
    this.document.parts.push({ kind: "block", section, language: language.toLowerCase(), text, verbatim, leadIn });
    this.leadIn = "";
  }

  private html(html: string): void {
    if (/^\s*<(Project|PropertyGroup|ItemGroup|PackageReference)\b/.test(html)) this.block("xml", html);
    else
      this.prose(
        plainPunctuation(
          decodeHTML(
            html
              .replace(/<br ?\/?>/gi, "\n")
              .replace(/<\/?code>/g, "`")
              .replace(HTML_TAGS, ""),
          ),
        ),
      );
  }

  private phrase(nodes: PhrasingContent[]): string {
    return nodes
      .map((node) => {
        if (node.type === "inlineCode") return `\`${node.value.replaceAll("\n", " ")}\``;
        if (node.type === "break") return "\n";
        if (node.type === "html")
          return node.value
            .replace(/^<br ?\/?>$/i, "\n")
            .replace(HTML_TAGS, "")
            .replace(/<\/?code>/, "`");
        if (node.type === "link") this.document.links.push(node.url);
        if (node.type === "delete") return "";
        if ("children" in node) return this.phrase(node.children);
        return node.type === "text" ? plainPunctuation(node.value) : "";
      })
      .join("");
  }
}
