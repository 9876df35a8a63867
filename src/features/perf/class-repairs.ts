// Makes a benchmark class what BenchmarkDotNet needs: public, not sealed, not static, and with no jobs of its own.
import * as z from "zod";
import type { Snippet } from "../../engine/workloads/repair/tidy.js";
import type { Compiler } from "../../platform/compiler/compiler.js";
import type { Item } from "../../platform/compiler/compiler-protocol.js";
import { allItems, applyEdits, type Edit, remove, replace, setAccess, textOf } from "../../platform/compiler/edits.js";

const CALLED = /^(Benchmark|(Global|Iteration)(Setup|Cleanup)|Params(Source|AllValues)?)(Attribute)?$/;
// Attributes that choose runtimes, diagnosers and exporters. Many name a runtime or a package that is not here.
const CONFIGURATION =
  /^(Config|\w*Job|\w*Diagnoser|\w+Profiler|\w+Exporter|HardwareCounters|HideColumns|InProcess)(Attribute)?$/;

const span = z.object({ start: z.number(), end: z.number() });
const listsSchema = z.array(span.extend({ attributes: z.array(span.extend({ name: z.string() })) }));

export function hasBenchmark(items: Item[]): boolean {
  return allItems(items).some(
    ({ kind, attributes }) => kind === "method" && attributes.some((name) => /^Benchmark(Attribute)?$/.test(name)),
  );
}

export async function asBenchmarkClass(compiler: Compiler, snippet: Snippet): Promise<Snippet> {
  const { source, outline } = snippet;
  const types = allItems(outline.items).filter((item) => item.kind === "type" && hasBenchmark([item]));
  const members = allItems(outline.items).filter(({ attributes }) => attributes.some((name) => CALLED.test(name)));
  const opened = [
    ...types.flatMap((type) => open(source, type, ["sealed", "static"])),
    ...members.flatMap((member) => open(source, member, member.kind === "method" ? ["static"] : ["readonly"])),
  ];
  const dropped = await withoutAttributes(compiler, source, (name) => CONFIGURATION.test(name));
  if (opened.length + dropped.length === 0) return snippet;
  const hadJobs = allItems(outline.items).some(({ attributes }) =>
    attributes.some((name) => /(Job|Config)(Attribute)?$/.test(name)),
  );
  const repairs = [
    ...snippet.repairs,
    ...(opened.length > 0 ? ["Made the class and its benchmarks public, and neither sealed nor static"] : []),
    ...(hadJobs ? ["Dropped the class's own jobs and configuration"] : []),
  ];
  const edited = applyEdits(source, [...opened, ...dropped]);
  return { ...snippet, source: edited, outline: await compiler.outline(edited), repairs };
}

export async function withoutAttributes(
  compiler: Compiler,
  source: string,
  unwanted: (name: string) => boolean,
): Promise<Edit[]> {
  return (await compiler.ask({ op: "attributes", source }, listsSchema)).flatMap((list) => {
    const kept = list.attributes.filter(({ name }) => !unwanted(name));
    if (kept.length === list.attributes.length) return [];
    return kept.length === 0
      ? remove(source, list)
      : replace(list, `[${kept.map((one) => textOf(source, one)).join(", ")}]`);
  });
}

function open(source: string, item: Item, unwanted: string[]): Edit[] {
  if (item.modifiers.includes("public") && !item.modifiers.some((word) => unwanted.includes(word))) return [];
  const edit = setAccess(source, item, ["public"]);
  return [
    {
      ...edit,
      text: edit.text
        .split(" ")
        .filter((word) => !unwanted.includes(word))
        .join(" "),
    },
  ];
}
