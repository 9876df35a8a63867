// The examples in doc comments must compile.
import { quote } from "../../../platform/support/text.js";
import { error, type Finding } from "../finding.js";
import { type PrototypeRunner, whyNotBuilt } from "./runner.js";

const MAX_EXAMPLES = 20;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

export async function docExampleFindings(
  xml: string,
  only: Set<string> | undefined,
  runner: PrototypeRunner,
): Promise<Finding[]> {
  const examples = new Map<string, string>();
  for (const member of xml.split('<member name="').slice(1)) {
    const id = decode(member.slice(0, member.indexOf('"')));
    if (only && !only.has(id)) continue;
    for (const example of member.split("<example").slice(1)) {
      for (const element of (example.split("</example>")[0] ?? "").split("<code").slice(1)) {
        const [attributes, text] = [
          element.slice(0, element.indexOf(">")),
          element.slice(element.indexOf(">") + 1).split("</code>")[0] ?? "",
        ];
        const language = /\blang(?:uage)?="([^"]*)"/.exec(attributes)?.[1] ?? "cs";
        if (/^(cs|c#|csharp)$/i.test(language) && !attributes.endsWith("/")) examples.set(textOf(text), id);
      }
    }
  }
  const findings: Finding[] = [];
  for (const [text, id] of [...examples].slice(0, MAX_EXAMPLES)) {
    const draft = await runner.prepare([text]);
    const name = id.slice(2).split(/[(`]/)[0]?.split(".").slice(-2).join(".") ?? "";
    if (draft.errors.length > 0)
      findings.push(error("docs", `The example in the docs of ${quote(name)} does not compile. ${whyNotBuilt(draft)}`));
  }
  return findings;
}

function textOf(content: string): string {
  return content.includes("<![CDATA[") ? content.replace(/<!\[CDATA\[|\]\]>/g, "") : decode(content);
}

function decode(text: string): string {
  return text.replace(/&(\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity);
}
