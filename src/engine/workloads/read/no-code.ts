// Says exactly why a report has nothing to run.
import { blocksOf, type Document } from "../../../report/document.js";
import { isProposal } from "../../../report/kind.js";
import { linkedSources } from "../../../report/links.js";
import type { CodeBlock } from "./blocks.js";

const LANGUAGES: [string, RegExp, RegExp | undefined][] = [
  ["PowerShell", /^(ps|ps1|pwsh|powershell)$/, undefined],
  ["IL", /^(il|cil|msil)$/, /^[ \t]*\.(method|assembly) /m],
  ["C or C++", /^(c|cpp|c\+\+)$/, /^#include\b/m],
];

export interface NoCode {
  /** There is code, and no version of its library to build it against. */
  unavailable?: boolean;
  /** A sentence. */
  none: string;
  /** There is a repro, in an attachment or behind a link. */
  linked?: boolean;
  /** It is of a kind that `--links` opens. */
  canOpen?: boolean;
}

export function whyNoCode(document: Document, code: CodeBlock[], github: string): NoCode {
  const blocks = blocksOf(document);
  if (isProposal(document)) return { none: "This is an API proposal: its code is a design, not a repro." };
  for (const [name, tag, content] of LANGUAGES) {
    const found = blocks.some(
      ({ language, text }) =>
        (tag.test(language) && name !== "PowerShell") ||
        (tag.test(language) && text.includes("::")) ||
        content?.test(text),
    );
    if (found) return { none: `The repro is in ${name}, and only C#, F# and Visual Basic can be run.` };
  }
  const paste = "Paste the C# into the issue to have it run.";
  if (linkedSources(document, github).length > 0)
    return {
      none: "The repro is in an attachment or behind a link, which is opened only on a maintainer's command.",
      linked: true,
      canOpen: true,
    };
  if (document.links.some((url) => /\.(zip|7z|rar|tar|t?gz)(\?|$)/i.test(url))) {
    return {
      none: `The repro is in an attached archive, and only a zip that was uploaded to GitHub is opened. ${paste}`,
      linked: true,
    };
  }
  const elsewhere =
    /\/\/(gist\.github\.com|dotnetfiddle\.net|sharplab\.io|godbolt\.org|pastebin\.com|gitlab\.com|github\.com\/(?!dotnet\/|microsoft\/|user-attachments\/assets)[^/]+\/[^/]+(\/?$|\/(tree|blob)\/))/i;
  if (document.links.some((url) => elsewhere.test(url)))
    return { none: `The repro is behind a link, of a kind that is not followed. ${paste}`, linked: true };
  if (code.length > 0) return { none: "The only C# in the report is a workaround or an illustration, not a repro." };
  return { none: blocks.length > 0 ? "None of the report's code blocks is C#." : "The report has no code." };
}
