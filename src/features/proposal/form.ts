// A proposal's text by the sections of dotnet/runtime's form, under whatever headings its author chose.
import { type Block, type Document, isCSharpTag, type Part } from "../../report/document.js";

const HEADINGS = {
  alternatives: "alternat(?:iv)?es?\\b|other (?:options|designs|approaches)|(?:current |known )?work-?arounds?",
  usage: "(?:api |sample |example |proposed )?usages?\\b|(?:code )?(?:examples?|samples?)$",
  prototype: "(?:(?:proposed|possible|sample|example|reference|draft) )?(?:prototype|implementation)$",
  tests: "(?:unit )?tests?$",
  api: "api(?: (?:proposal|suggestion|changes?|design|surface|shape|additions?)\\b|s?$)|(?:proposed|suggested|new|updated|approved) (?:public )?apis?\\b|proposal$",
  motivation: "background|motivation|rationale|(?:the )?problem|summary$|description$|use cases?$",
  decisions: "design (?:decisions?|notes?|considerations?)",
  risks: "risks?\\b",
  questions: "(?:open )?questions?$",
  scope: "(?:out of )?scope$|non-goals",
};

export type Topic = keyof typeof HEADINGS | "other";
export type Form = Record<Topic, Part[]>;

const PATTERNS = Object.entries(HEADINGS).map(([topic, words]) => [topic, new RegExp(`^(?:${words})`, "i")] as const);
const NOTHING = /^\W*(n\/?a|none|no response|tbd|todo|nothing|no|none that i (can think|know) of)?\W*$/i;

export function readForm({ parts, headings }: Document): Form {
  const form = Object.fromEntries([...Object.keys(HEADINGS), "other"].map((topic) => [topic, []])) as unknown as Form;
  const starts = new Map<number, Topic>();
  for (const { text, at } of headings) {
    const plain = text.replace(/^\W+|\W+$/g, "");
    // A heading that names no topic stays within the current section.
    const topic = text === "" ? "other" : PATTERNS.find(([, pattern]) => pattern.test(plain))?.[0];
    if (topic) starts.set(at, topic as Topic);
  }
  let topic: Topic = "motivation";
  for (const [index, part] of parts.entries()) {
    topic = starts.get(index) ?? topic;
    const isHeading = headings.some(({ text, at }) => at === index && text === part.text) && starts.has(index);
    if (!isHeading && !(part.kind === "prose" && NOTHING.test(part.text))) form[topic].push(part);
  }
  return form;
}

/** The blocks that may be C#. */
export function codeIn(parts: Part[]): Block[] {
  return parts
    .filter((part) => part.kind === "block")
    .filter(({ language }) => isCSharpTag(language) || ["", "diff", "patch", "c", "cpp", "java"].includes(language));
}
