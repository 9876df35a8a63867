// Results that the snippet computes and never prints.
import type { Value } from "../../../../platform/compiler/compiler-protocol.js";
import { applyEdits, type Edit, indentAt, insert, replace } from "../../../../platform/compiler/edits.js";
import { guestSource } from "../../../build/helpers.js";
import type { Workload } from "../../../model.js";
import { type Fix, type Problem, unknownNames, withId } from "./fix.js";

// Types whose ToString runs none of the reporter's code and cannot fail or change what follows.
const PLAIN =
  /^(enum|System\.(Boolean|Char|S?Byte|U?Int(16|32|64|128|Ptr)|Half|Single|Double|Decimal|String|DateTime(Offset)?|DateOnly|TimeOnly|TimeSpan|Guid|Uri|Version|Type|Text\.Json\.JsonElement|Range|Index|Text\.(Rune|StringBuilder)|Net\.IP(Address|EndPoint)|Numerics\.(BigInteger|Complex|Vector\d?|Quaternion|Matrix\dx\d)|Runtime\.Intrinsics\.Vector\d+))$/;
const FILLED = /^(array|System\.Collections\.Generic\.(List|HashSet))$/;
const PRINTS = /^(Write(Line)?|Dump|Print|Log[A-Z]\w*)$/;
const PRINTERS = /^(Console|Out|Error|Debug|Trace|_?(test)?output\w*|_?log\w*|)$/i;

function withPrinter(workload: Workload, edits: Edit[], repair: string): Fix {
  const printer = workload.source.includes("class ReproPrinter") ? "" : `\n${guestSource("Printer.cs")}`;
  return {
    workload: { ...workload, source: applyEdits(workload.source, edits) + printer },
    repairs: [repair],
    scaffolding: true,
  };
}

export function defineDump({ workload, errors }: Problem): Fix | undefined {
  const missing = unknownNames(errors).some(({ text, role }) => text === "Dump" && role === "member");
  if (!missing || workload.source.includes("class ReproPrinter")) return undefined;
  return withPrinter(workload, [], "Defined LINQPad's `Dump()`");
}

/** `a + b;` is no statement, and `return text;` at the top level would have to return an int. */
export function printBareExpressions({ workload, errors }: Problem): Fix | undefined {
  const bare = withId(errors, "CS0201").filter(({ owner }) => owner?.kind === "expression");
  const edits = bare.flatMap(({ start, end }) => [insert(start, "ReproPrinter.Dump("), insert(end, ")")]);
  for (const { owner } of withId(errors, "CS0029", "CS0266")) {
    if (owner?.kind !== "return" || !owner.topLevel) continue;
    edits.push(
      replace({ start: owner.start, end: owner.start + "return ".length }, "ReproPrinter.Dump("),
      insert(owner.end - 1, ")"),
    );
  }
  return edits.length > 0 ? withPrinter(workload, edits, "Printed the values of bare expressions") : undefined;
}

export async function printValues({
  workload,
  outline,
  engine,
  target,
  reportText,
}: Omit<Problem, "errors">): Promise<Fix | undefined> {
  const printing = outline.calls.filter(
    ({ name, receiver }) => PRINTS.test(name) && (name === "Dump" || PRINTERS.test(receiver)),
  );
  const unheard = printing.filter(
    ({ receiver, name }) => /^(Debug|Trace)$/.test(receiver) && /^(Write|Print)/.test(name),
  );
  if (unheard.length > 0 && unheard.length === printing.length) {
    const edits = unheard.map(({ start, open, name }) =>
      replace({ start, end: open }, `System.Console.${name === "Write" ? name : "WriteLine"}`),
    );
    return {
      workload: { ...workload, source: applyEdits(workload.source, edits) },
      repairs: ["Sent the debug output to the console"],
      scaffolding: true,
    };
  }
  const bareOnly = printing.every(({ receiver }) => receiver === "ReproPrinter");
  const asserts = outline.calls.some(
    ({ receiver, name }) => receiver.endsWith("Assert") || /^(Assert|Should)/.test(name),
  );
  if (!bareOnly || asserts || workload.driver !== "console") return undefined;

  const { request } = await engine.compilation(workload, target);
  const printed = (value: Value): boolean => printing.some(({ start }) => start === value.expression?.start);
  const values = (await engine.toolchain.compiler.values(request)).filter(
    (value) => (isWorthPrinting(value) || isAskedFor(value, reportText)) && !printed(value),
  );
  const edits = values.flatMap(({ statement, variable, expression }) =>
    expression
      ? [insert(expression.start, "ReproPrinter.Dump("), insert(expression.end, ")")]
      : [
          insert(
            afterComment(workload.source, statement.end),
            `\n${indentAt(workload.source, statement.start)}${variable}.Dump("${variable}");`,
          ),
        ],
  );
  return edits.length > 0
    ? withPrinter(workload, edits, "Printed the values, since the snippet prints nothing")
    : undefined;
}

function isWorthPrinting({ type, element, literal, expression }: Value): boolean {
  // A call on a builder returns the builder.
  if (literal || (expression && type.endsWith("StringBuilder"))) return false;
  return PLAIN.test(type) || (FILLED.test(type) && PLAIN.test(element));
}

/** A variable whose value the report states. A lazy sequence is never one: printing would run it. */
function isAskedFor({ variable, type, literal }: Value, reportText: string): boolean {
  if (!variable || literal || !/^System\./.test(type) || /Enumerable|Queryable|Task|Span/.test(type)) return false;
  return new RegExp(`\\b${variable.replace("@", "")}\`? (is|was|should|equals|contains)\\b`).test(reportText);
}

/** Keeps a trailing comment on the line that it speaks of. */
function afterComment(source: string, offset: number): number {
  const lineEnd = source.indexOf("\n", offset);
  return source.slice(offset, lineEnd).trimStart().startsWith("//") ? lineEnd : offset;
}
