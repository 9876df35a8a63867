// Reads ApiCompat's suppression file, the only output of it that names APIs by their documentation IDs.
import path from "node:path";
import * as z from "zod";

/** For each of ApiCompat's rules: a kind, what a break means, and what any other difference means. */
const RULES = {
  CP0001: ["type", "was removed", "was added"],
  CP0002: ["member", "was removed, or its signature changed", "was added"],
  CP0003: ["identity", "has another name, version, culture or key"],
  CP0004: ["assembly", "was removed", "was added"],
  CP0005: ["abstract-member", "is a new abstract member, which existing subclasses lack"],
  CP0006: ["interface-member", "is a new interface member, which existing implementations lack"],
  CP0007: ["base-type", "lost a base type", "has a new base type"],
  CP0008: ["interface", "lost an interface", "has a new interface"],
  CP0009: ["sealed", "can no longer be inherited from", "can now be inherited from"],
  CP0010: ["enum-type", "has another underlying type"],
  CP0011: ["enum-value", "has another value"],
  CP0012: ["virtual", "is no longer virtual"],
  CP0013: ["virtual", "became virtual"],
  CP0014: ["attribute", "lost an attribute"],
  CP0015: ["attribute", "has different arguments in an attribute"],
  CP0016: ["attribute", "has a new attribute"],
  CP0017: ["parameter-name", "has a renamed parameter"],
  CP0018: ["sealed", "became a sealed interface member"],
  CP0019: ["visibility", "became less visible"],
  CP0020: ["visibility", "became more visible"],
  CP0021: ["constraint", "has different generic constraints"],
} as const;

export interface Difference {
  /** ApiCompat's rule, such as `CP0002`. */
  code: string;
  kind: (typeof RULES)[keyof typeof RULES][0] | "other";
  /** A documentation ID. For `identity` and `assembly`, the assembly's name. */
  id: string;
  /** The parameter's position, the attribute or the constraint, where the rule is about one. */
  detail?: string;
  assembly: string;
  /** False for what only strict mode reports. */
  breaking: boolean;
  /** What happened to `id`, to follow its name in a sentence: "was removed". */
  change: string;
}

const suppressionSchema = z.object({
  DiagnosticId: z.string(),
  Target: z.string().default(""),
  Left: z.string().default(""),
  Right: z.string().default(""),
});
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

export function readDifferences(xml: string, breaking: boolean): Difference[] {
  return xml
    .split("<Suppression>")
    .slice(1)
    .map((element) => {
      const fields = [...element.matchAll(/<(\w+)>([^<]*)</g)].map(([, name, text = ""]) => [
        name,
        text.replace(/&(\w+);/g, (entity, word: string) => ENTITIES[word] ?? entity),
      ]);
      const { DiagnosticId: code, Target, Left, Right } = suppressionSchema.parse(Object.fromEntries(fields));
      const [kind, broken, harmless = broken] = isRule(code)
        ? RULES[code]
        : (["other", `breaks ApiCompat's rule ${code}`] as const);
      // After the ID may come `$0` (a parameter), `<0>` (a type parameter), `->T` (the return value) or `:[T:Attribute]`.
      const end = Target.slice(2).search(/(\$\d+|<\d+>)(:|$)|->|:/);
      const [id, detail] = end < 0 ? [Target] : [Target.slice(0, end + 2), Target.slice(end + 2).replace(/^[$:]/, "")];
      const assembly = path.basename(Left.endsWith(".dll") ? Left : Right, ".dll");
      return { code, kind, id, detail, assembly, breaking, change: breaking ? broken : harmless };
    });
}

function isRule(code: string): code is keyof typeof RULES {
  return Object.hasOwn(RULES, code);
}
