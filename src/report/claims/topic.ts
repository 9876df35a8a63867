// What a report is about, by the names in it, so that a program can be checked for touching that.
import { unique } from "../../platform/support/text.js";
import type { Document } from "../document.js";
import { proseOf } from "../document.js";
import { inlineCode, maskCode } from "../sentences.js";
import { isIdentifier, stem, tokensOf } from "../words.js";
import type { Expectation, Topic } from "./expectation.js";
import { withoutFrames } from "./traces.js";

// Every program has these, or they name a platform and no API.
const AMBIENT =
  /^(Console|Write(Line)?|Main|Program|System|Microsoft|ToString|String|Task|True|False|Null|NaN|NET|Net|Core|GitHub|NuGet|macOS|iOS|MacOS|JavaScript|PowerShell|LINQPad|WebAssembly|Publish(Aot|Trimmed|SingleFile)|NativeAOT|dotnet|cs|csproj|com|org|json|dll|exe|Debug|Release|var|new|int|string|[A-Z]+s|\w*Exception)$/;
const EVERYDAY = new Set(
  "not when after doe does return throw wrong value result work fail bug issue using use from instead net incorrect exception error should print output string system console write line program main new var int data".split(
    " ",
  ),
);

export function readTopic(document: Document, expectations: Expectation[]): Topic {
  const prose = `${document.title}\n${proseOf(document, "description", "repro", "actual", "expected")}`.replace(
    /https?:\S+/g,
    "",
  );
  const values = new Set(
    expectations.flatMap(({ check }) => (check.kind === "value" && !check.loose ? [check.text] : [])),
  );
  // An environment variable says how the program is run, and names nothing that it uses.
  const code = inlineCode(prose).filter((span) => !values.has(span) && !/^(DOTNET_\w+|[A-Z_]+)=\S+$/.test(span));
  const tokens = [
    ...tokensOf(maskCode(withoutFrames(prose))).filter(isIdentifier),
    ...code.flatMap((span) => tokensOf(span.replace(/"[^"]*"/g, ""))),
  ];
  const frames = expectations.flatMap(({ role, check }) =>
    role === "actual" && check.kind === "throws" ? check.frames : [],
  );
  const messages = expectations.flatMap(({ role, check }) =>
    role === "actual" && check.kind === "throws" ? check.chain.map(({ message = "" }) => message) : [],
  );
  tokens.push(
    ...messages
      .flatMap(tokensOf)
      .filter((token) => /^[A-Z]\w*[A-Z\d]/.test(token))
      .slice(0, 5),
  );
  const names = [
    ...tokens.flatMap((token) => token.split(".")),
    ...frames.flatMap((frame) => frame.split(/\W+/).slice(-2)),
  ];
  return {
    names: unique(names).filter((name) => /^[A-Za-z_]\w\w/.test(name) && !AMBIENT.test(name)),
    title: stemsOf(document.title),
  };
}

/** The telling words of a text, with each hump of a name apart. */
export function stemsOf(text: string): string[] {
  const words = text.replace(/\b\w*Exception\b/g, "").match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? [];
  return unique(
    words
      .map((word) => word.toLowerCase())
      .filter((word) => word.length > 2 && !EVERYDAY.has(word) && !EVERYDAY.has(word.replace(/s$/, "")))
      .map(stem),
  );
}
