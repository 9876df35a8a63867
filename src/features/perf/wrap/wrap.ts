// Wraps a program's timed parts as benchmarks. The program stays whole and is their set-up, so that every variable
// keeps its type and value: a copy of each part is handed over as a lambda at the place where the part begins.
import { guestSource } from "../../../engine/build/helpers.js";
import { applyEdits, type Edit, indent, indentAt, insert, replace, textOf } from "../../../platform/compiler/edits.js";
import { isPrint, type Statement } from "./facts.js";
import type { TimedPart } from "./parts.js";

const TIMED_CODE = "TimedCode.cs";

export function wrap(source: string, parts: TimedPart[]): { source: string; helpers: Record<string, string> } {
  const offers = parts.map((part, index) => {
    const body = indent(part.statements.map((statement) => copyOf(source, statement, part)).join("\n"));
    const lambda = `new ${delegateOf(part)}(${awaits(part) ? "async " : ""}() =>\n{\n${body}\n})`;
    const margin = `\n${indentAt(source, part.at)}`;
    // Code with a verbatim or raw string is not indented, since that would change the string.
    const offer = `TimedCode.Offer(${index + 1}, ${lambda});`;
    return insert(part.at, (/@\$?"|"""/.test(body) ? offer : offer.replaceAll("\n", margin)) + margin);
  });
  return {
    source: `${applyEdits(source, offers).trimEnd()}\n\n${benchmarkClass(parts)}`,
    helpers: { [TIMED_CODE]: guestSource(TIMED_CODE) },
  };
}

/** A copy of the statement that prints nothing, and passes its results to `Keep` so that the JIT cannot drop them. */
function copyOf(source: string, statement: Statement, { statements }: TimedPart): string {
  const keep = (texts: string[]): string =>
    `TimedCode.Keep(${texts.length > 1 ? `(${texts.join(", ")})` : (texts[0] ?? "0")})`;
  const prints = statement.calls.filter((call) => isPrint(call) && call.statement);
  const edits: Edit[] = [
    ...prints.map((call) => replace(call, keep(call.computed.map((value) => textOf(source, value))))),
    ...statement.discards.map(({ whole, value }) => replace(whole, keep([textOf(source, value)]))),
  ];
  const shifted = edits.map((edit) => ({
    ...edit,
    start: edit.start - statement.start,
    end: edit.end - statement.start,
  }));
  const text = applyEdits(textOf(source, statement), shifted);
  const unread = statement.declares.filter(
    ({ name, keepable }) => keepable && !statements.some(({ uses }) => uses.includes(name)),
  );
  const margin = indentAt(source, statement.start);
  const flush = /@\$?"|"""/.test(text) ? text : text.replaceAll(`\n${margin}`, "\n");
  return [flush, ...unread.map(({ name }) => `${keep([`@${name}`])};`)].join("\n");
}

function awaits({ statements }: TimedPart): boolean {
  return statements.some((statement) => statement.awaits);
}

function delegateOf(part: TimedPart): string {
  return awaits(part) ? "System.Func<System.Threading.Tasks.Task>" : "System.Action";
}

function benchmarkClass(parts: TimedPart[]): string {
  const taken = new Set(["Timed"]);
  const methods = parts.flatMap((part, index) =>
    Array.from({ length: part.visits }, (_, visit) => {
      const called = part.statements
        .flatMap(({ calls }) => calls)
        .filter((call) => !isPrint(call) && call.name !== "Invoke");
      const stem =
        /^\w+$/.exec(called.at(-1)?.name ?? "")?.[0].replace(/^./, (letter) => letter.toUpperCase()) ?? "Code";
      let name = stem;
      for (let count = 2; taken.has(name); count++) name = `${stem}${count}`;
      taken.add(name);
      const type = delegateOf(part);
      return [
        `${type} _${name};`,
        `[BenchmarkDotNet.Attributes.${part.once ? "Iteration" : "Global"}Setup(Target = "${name}")]`,
        `public void Reach_${name}() => _${name} = TimedCode.Reach<${type}>(${index + 1}, ${visit + 1});`,
        "[BenchmarkDotNet.Attributes.Benchmark]",
        `public ${awaits(part) ? "System.Threading.Tasks.Task" : "void"} ${name}() => _${name}();`,
      ].join("\n");
    }),
  );
  return `public class Timed\n{\n${indent(methods.join("\n\n"))}\n}\n`;
}
