// SKILL.md's front matter, read leniently: only a missing description or broken YAML is fatal.
import * as z from "zod";
import { quote } from "../../platform/support/text.js";
import { type Checked, readYaml } from "../../platform/support/yaml.js";
import { unixLines } from "../../report/decode.js";

const KEYS = ["name", "description", "license", "compatibility", "metadata", "allowed-tools"];
const lenientSchema = z.looseObject({
  description: z.string({ error: "a description is required" }).trim().min(1, "a description is required"),
});

export interface SkillText {
  name: string;
  description: string;
  body: string;
  /** The line of the file on which the body begins. */
  bodyLine: number;
  /** The words of `allowed-tools`, such as `Read` or `Bash(git log:*)`. Undefined where it does not limit them. */
  allowedTools?: string[];
  warnings: string[];
  /** The line of each warning. */
  warningLines: number[];
}

export function readSkillText(text: string, folderName: string): Checked<SkillText> {
  const [, yaml, body = ""] = /^(---[ \t]*\n[\s\S]*?\n)---[ \t]*(?:\n|$)([\s\S]*)/.exec(unixLines(text)) ?? [];
  if (yaml === undefined) return { problems: ["It does not begin with front matter between two `---` lines."] };
  const strict = readYaml(yaml, lenientSchema);
  // A value with a colon, as in "description: Use when: …", is common but invalid YAML, so it is retried in quotes.
  const quoted = yaml.replace(
    /^([\w-]+): +([^"'|>[{\s].*:( .*)?)$/gm,
    (_, key, value) => `${key}: ${JSON.stringify(value)}`,
  );
  const fields = strict.value ?? readYaml(quoted, lenientSchema).value;
  if (!fields) return { problems: strict.problems ?? [] };

  const name = typeof fields.name === "string" && fields.name !== "" ? fields.name : folderName;
  const checks: [key: string, found: boolean, warning: string][] = [
    ["description", !strict.value, "A value has a colon in it and should be quoted."],
    ["name", name !== fields.name, "It has no name, so the folder's is used."],
    ["name", name !== folderName, `The name ${quote(name)} differs from the folder's name.`],
    [
      "name",
      name.length > 64 || !/^[a-z0-9]+(-[a-z0-9]+)*$/.test(name),
      "A name must be 1 to 64 lower-case letters, digits and single inner hyphens.",
    ],
    ["description", fields.description.length > 1024, "The description is longer than 1,024 characters."],
    [
      "compatibility",
      !z.string().max(500).optional().safeParse(fields.compatibility).success,
      "`compatibility` must be text of up to 500 characters.",
    ],
    [
      "metadata",
      !z.record(z.string(), z.string()).optional().safeParse(fields.metadata).success,
      "`metadata` must map strings to strings.",
    ],
    ...Object.keys(fields).map((key): [string, boolean, string] => [
      key,
      !KEYS.includes(key),
      `${quote(key)} is not a key of the Agent Skills format.`,
    ]),
  ];
  const faults = checks.filter(([, found]) => found);
  const keys = yaml.split("\n").map((line) => line.split(":")[0]);
  return {
    value: {
      name,
      description: fields.description,
      body,
      bodyLine: keys.length + 1,
      allowedTools: toolWords(fields["allowed-tools"]),
      warnings: faults.map(([, , warning]) => warning),
      warningLines: faults.map(([key]) => Math.max(1, keys.indexOf(key) + 1)),
    },
  };
}

/**
 * Splits `allowed-tools` at spaces, as the format says, or at commas or list items. An unreadable value allows nothing.
 */
function toolWords(value: unknown): string[] | undefined {
  if (value === undefined) return undefined;
  const text = [value].flat().filter((item) => typeof item === "string");
  return text.join(" ").match(/[^\s,(]+(\([^()]*\))?/g) ?? [];
}
