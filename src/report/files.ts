// Blocks that a report introduces by a file's name.
import type { Block, Document } from "./document.js";
import { blocksOf, isCSharpTag } from "./document.js";

const NAME = /(?<![\w./\\-])((?:[\w-]+\/){0,3}[\w-][\w.-]{0,60}\.([a-z]{2,7}))(?![\w(/])/gi;
const DATA =
  /^(json|xml|txt|csv|tsv|ya?ml|ini|config|toml|xsd|xslt?|html?|md|resx|pem|sql|env|log|dat|liquid|razor|cshtml)$/i;
const MAX_FILES = 20;

/** The file that a block is said to be, by the words before it, its fence, or a comment on its first line. */
export function fileNameOf({ leadIn, language, text }: Block): string | undefined {
  const comment = /^(?:\/\/|#|<!--)\s*(?:file:? )?(\S+)\s*(?:-->)?$/i.exec(text.split("\n", 1)[0] ?? "")?.[1];
  const lead = leadIn.length <= 60 || leadIn.trimEnd().endsWith(":") ? leadIn.slice(-120) : "";
  const names = [lead, language, comment ?? ""]
    .flatMap((part) => [...part.matchAll(NAME)])
    .filter(
      ([, name = "", extension = ""]) =>
        (DATA.test(extension) || extension === "cs") && !/^(System|Microsoft|Newtonsoft)\./.test(name),
    );
  return names.at(-1)?.[1];
}

/** Under Expected or Actual, such a block is a file that the program writes. */
export function dataFilesOf(document: Document): Map<string, Block> {
  const named = blocksOf(document).flatMap((block): [string, Block][] => {
    const name =
      ["description", "repro", "configuration", "other"].includes(block.section) && !isCSharpTag(block.language)
        ? fileNameOf(block)
        : undefined;
    return name && !name.endsWith(".cs") && !/\b(output|result|produces|writes|generated)\b/i.test(block.leadIn)
      ? [[name, block]]
      : [];
  });
  return new Map(named.slice(0, MAX_FILES).toReversed());
}
