// Code that was pasted with no fence. Markdown would read it as prose and eat its stars and angle brackets.
import type { Root } from "mdast";

const CODE_LINE = /[;{}]\s*(\/\/.*)?$/;
// One statement that prints, with its semicolon forgotten.
const PRINTS = /^\s*(System\.)?Console\.Write(Line)?\(.*\)\s*$/;
const CONTINUES =
  /^\s*(\/\/|\[\w|#(if|endif|else)\b|\.\w|(public|private|internal|static|class|namespace|try|catch|else|if|for|foreach|while|using|var)\b)|^\s{2,}\S|[,(]\s*$/;

/** Puts a fence around each run of lines that look like code. The compiler decides later whether they are. */
export function fenceLooseCode(text: string, tree: Root): string {
  const lines = text.split("\n");
  const open = lines.map(() => true);
  for (const node of tree.children) {
    const { start, end } = node.position ?? { start: { line: 1 }, end: { line: 0 } };
    const indented = node.type === "code" && /^( {4}|\t)/.test(lines[start.line - 1] ?? "");
    if (node.type !== "paragraph" && !indented) open.fill(false, start.line - 1, end.line);
  }
  const result: string[] = [];
  for (let index = 0; index < lines.length; ) {
    const end = endOfRun(lines, open, index);
    const run = lines.slice(index, Math.max(end, index + 1));
    const loose =
      end > index &&
      run.some((line) => /^ {0,3}\S/.test(line)) &&
      run.some((line) => /[=(].*;/.test(line) || PRINTS.test(line));
    result.push(...(loose ? ["~~~~~~", ...run, "~~~~~~"] : run));
    index += run.length;
  }
  return result.join("\n");
}

function endOfRun(lines: string[], open: boolean[], start: number): number {
  let end = start;
  // Lines that are not clearly code may only bridge a short gap.
  for (let index = start; index < lines.length && open[index] && index - end < 12; index++) {
    const line = lines[index] ?? "";
    if (line.includes("`") || (line.trim() === "" && index === start)) break;
    if (CODE_LINE.test(line) || PRINTS.test(line)) end = index + 1;
    else if (line.trim() !== "" && !CONTINUES.test(line)) break;
  }
  return end;
}
