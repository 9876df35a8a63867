// Adds the usings that unknown names need, from an index of the references.
import type { Diagnostic, NameMatch, Outline } from "../../../../platform/compiler/compiler-protocol.js";
import { applyEdits, insert } from "../../../../platform/compiler/edits.js";
import { isAspNetReference } from "../../../../platform/runtimes/reference-packs.js";
import { unique } from "../../../../platform/support/text.js";
import { errorsOf } from "../../../build/compilation.js";
import type { Workload } from "../../../model.js";
import { type Fix, type Problem, unknownNames, withId } from "./fix.js";

// Likeliest first. It begins with a console project's implicit usings.
const COMMON = [
  "",
  ".Collections.Generic",
  ".Linq",
  ".IO",
  ".Threading.Tasks",
  ".Threading",
  ".Net.Http",
  ".Text",
  ".Text.Json",
  ".Text.Json.Serialization",
  ".Text.Json.Nodes",
  ".Text.RegularExpressions",
  ".Diagnostics",
  ".Globalization",
  ".Reflection",
  ".Numerics",
  ".Collections",
  ".Runtime.CompilerServices",
  ".Runtime.InteropServices",
  ".Linq.Expressions",
  ".Net",
  ".Net.Sockets",
  ".Reflection.Emit",
  ".ComponentModel.DataAnnotations",
  ".ComponentModel",
  ".Security.Cryptography",
  ".Xml",
  ".Xml.Serialization",
  ".Runtime.Serialization",
  ".Threading.Channels",
  ".IO.Pipelines",
  ".Drawing",
].map((suffix) => `System${suffix}`);
const STATIC_CLASSES = ["System.Console", "System.Math"];
// One plain word is more often the reporter's own missing type than the framework's.
const OWN_TYPE_NAMES =
  /^(Document|Parameter|Constant|Handle|Blob|Key|Entry|Item|Message|Result|Response|Request|Model|Data|Node|Options|Settings|Config|Service|Client|Server|Context|Session|Record|Rule|Label|Component|Container|Test|Index|Group|Match|Switch)$/;
const MAX_TRIALS = 4;

interface Import {
  /** What follows `using`. */
  target: string;
  aspnet: boolean;
  fromPackage: boolean;
  /** It is in the library under study. */
  fromLibrary?: boolean;
}

export async function addUsings(problem: Problem): Promise<Fix | undefined> {
  const { engine, workload, errors, outline } = problem;
  const names = [...new Map(unknownNames(errors).map((name) => [`${name.text} ${name.role}`, name])).values()];
  const needsLinq = withId(errors, "CS1935", "CS1936").length > 0;
  if (names.length === 0 && !needsLinq) return undefined;
  const present = outline.items.filter(({ kind }) => kind === "using").flatMap((item) => item.names);
  const called = outline.calls.filter(({ receiver }) => !/^[A-Z]/.test(receiver)).map(({ name }) => name);
  const wanted = unique([...names.flatMap(({ text }) => [text, `${text}Attribute`]), ...called]);

  async function choicesIn(aspnet: boolean): Promise<{ options: Import[][]; found: NameMatch[] }> {
    const { request, graph } = await engine.compilation({ ...workload, aspnet }, problem.target);
    const found = await engine.toolchain.compiler.find(request.references, wanted);
    const options = names.map((name) =>
      found
        .filter((entry) => fits(entry, name))
        .map((entry) => ({
          target: entry.kind === "static" ? `static ${entry.container}` : entry.container,
          aspnet: isAspNetReference(entry.assembly),
          fromPackage: graph.references.includes(entry.assembly),
          fromLibrary: graph.own.includes(entry.assembly),
        }))
        .filter(({ target, aspnet }) => target !== "" && (!present.includes(target) || (aspnet && !workload.aspnet))),
    );
    return { options, found };
  }
  let { options, found } = await choicesIn(workload.aspnet);
  if (options.some((choices) => choices.length === 0) && !workload.aspnet) ({ options, found } = await choicesIn(true));

  const covers = (target: string): number => options.filter((all) => all.some((one) => one.target === target)).length;
  const score = ({ target, aspnet, fromPackage, fromLibrary }: Import): number =>
    (fromLibrary ? 100 : 0) +
    (COMMON.includes(target) ? 40 - COMMON.indexOf(target) / 2 : 0) +
    (fromPackage ? 30 : 0) +
    (target.includes(".") && problem.reportText.includes(target) ? 15 : 0) +
    (target.startsWith("Microsoft.Extensions") ? 6 : 0) +
    Math.min(covers(target), 4) * 5 -
    (aspnet ? 3 : 0) -
    (target.includes("VisualBasic") ? 50 : 0) -
    target.length / 100;
  const ranked = options
    .map((choices, index) =>
      [...new Map(choices.map((choice) => [choice.target, choice])).values()]
        .filter(
          ({ target, fromLibrary }) =>
            fromLibrary ||
            !OWN_TYPE_NAMES.test(names[index]?.text ?? "") ||
            COMMON.includes(target) ||
            covers(target) > 1 ||
            target.startsWith("Microsoft.Extensions") ||
            names[index]?.role === "attribute",
        )
        .sort((a, b) => score(b) - score(a))
        .slice(0, MAX_TRIALS),
    )
    .filter((choices) => choices.length > 0)
    .sort((a, b) => a.length - b.length);

  // A console project imports System.Linq unasked. Without it, a call could bind to a span overload in silence.
  const usesLinq = found.some(
    ({ name, kind, container }) => kind === "extension" && container === "System.Linq" && called.includes(name),
  );
  const linq = (needsLinq || (usesLinq && ranked.length > 0)) && !present.includes("System.Linq");
  const always = linq ? [{ target: "System.Linq", aspnet: false, fromPackage: false }] : [];
  const picks: Import[] = [];
  for (const choices of ranked) {
    const pick = choices.find(({ target }) => picks.some((other) => other.target === target)) ?? choices[0];
    if (pick) picks.push(pick);
  }
  const fixWith = (choices: Import[]): Fix => withChoices(workload, outline, present, [...always, ...choices]);
  const errorsWith = async (choices: Import[]): Promise<number> =>
    errorsOf(await engine.build(fixWith(choices).workload, problem.target)).length;
  if (picks.length + always.length === 0) return undefined;

  // Where a name is in several namespaces, the compiler decides.
  let best = await errorsWith(picks);
  for (const [index, choices] of ranked.entries()) {
    for (const choice of choices) {
      if (best === 0 || choice === picks[index]) continue;
      const count = await errorsWith(picks.with(index, choice));
      if (count < best) [best, picks[index]] = [count, choice];
    }
  }
  return fixWith(picks);
}

function fits(entry: NameMatch, name: NonNullable<Diagnostic["name"]>): boolean {
  if (name.role === "attribute")
    return entry.kind === "type" && entry.name === name.text.replace(/(Attribute)?$/, "Attribute");
  if (entry.name !== name.text) return false;
  if (name.role === "member") return entry.kind === "extension";
  if (name.role === "call") return entry.kind === "static" && STATIC_CLASSES.includes(entry.container);
  return entry.kind === "type" && entry.arity === name.arity;
}

function withChoices(workload: Workload, outline: Outline, present: string[], choices: Import[]): Fix {
  const usings = unique(choices.map(({ target }) => target))
    .filter((target) => !present.includes(target))
    .sort((a, b) => Number(b.startsWith("System")) - Number(a.startsWith("System")) || a.localeCompare(b, "en"));
  const aspnet = workload.aspnet || choices.some((choice) => choice.aspnet);
  return {
    workload: { ...workload, aspnet, source: withUsings(workload.source, outline, usings) },
    repairs: [],
    usings,
  };
}

export function withUsings(source: string, outline: Outline, targets: string[]): string {
  if (targets.length === 0) return source;
  const usings = outline.items.filter(({ kind }) => kind === "using");
  const lines = targets.map((target) => `using ${target};\n`).join("");
  // Global usings have to stay first, and `#define` before everything.
  const afterGlobal = usings.findLast((item) => source.startsWith("global ", item.head))?.end;
  const afterDefine = outline.directives.findLast(({ start }) => source.startsWith("#define", start))?.end;
  const at = afterGlobal ?? (afterDefine === undefined ? 0 : source.indexOf("\n", afterDefine - 1) + 1);
  return applyEdits(source, [insert(at, usings.length > 0 ? lines : `${lines}\n`)]);
}
