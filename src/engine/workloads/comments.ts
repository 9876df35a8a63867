// A program's comments, each with the line of output that it stands beside.
import { textOf } from "../../platform/compiler/edits.js";
import type { CodeComment } from "../../report/claims/passages.js";
import type { Draft } from "../judge/case.js";

export function commentsOf({ workload: { source }, outline }: Draft): CodeComment[] {
  const printing = outline.calls
    .filter(
      ({ name, receiver, statement }) =>
        statement &&
        (name === "Dump" || (name === "WriteLine" && /^(System\.)?Console$|^$/.test(receiver))) &&
        !source.slice(0, statement.start).includes("class ReproPrinter"),
    )
    .sort((a, b) => a.start - b.start);
  const isCounted = printing.every(({ inLoop }) => !inLoop);
  return outline.comments.map((span) => {
    const text = textOf(source, span);
    const isBeside = (end: number): boolean => end <= span.start && /^[ \t]*$/.test(source.slice(end, span.start));
    const line = printing.findIndex(({ statement }) => statement && isBeside(statement.end));
    if (line >= 0 && isCounted) return { text, place: { line, of: printing.length } };
    const name = /^\s*(?:[\w<>?[\]]+ )?(\w+) = /.exec(
      source.slice(source.lastIndexOf("\n", span.start) + 1, span.start),
    )?.[1];
    return name ? { text, place: { name } } : { text };
  });
}
