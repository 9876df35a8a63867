// The versions of a library that a report names, as people write them, apart from those of .NET and other things.

import { unique } from "../platform/support/text.js";
import { isWithin, majorOf } from "../platform/support/versions.js";
import { blocksOf, type Document, proseOf } from "./document.js";
import { clausesOf, maskCode, sentencesOf } from "./sentences.js";
import { type NamedVersions, saysItWorks } from "./versions.js";

export interface LibraryFacts {
  /** Without it, a number after any name but a platform's may be the library's. */
  id?: string;
  /** The versions that exist. A number that is far from all of them is something else. */
  known?: string[];
  /** What "latest" stands for. */
  latest?: string;
  /** The version in the report's project file. */
  pinned?: string;
}

const MAX_VERSIONS = 12;
const NUMBER =
  /(?<![\w.$#/+\\])(?<!\w-)(v\.?)?(\d{1,4}(?:\.(?:\d{1,5}|x\b|\*)){0,3}(?:-[a-z]+(?:[.-]?\d+){0,3})?)(?![\w%]|[.,:]\d)/gi;
const UNIT =
  /^ ?(ms|ns|[kmg]i?b|s|secs?|seconds?|minutes?|hours?|days?|times|bytes|x|px|rows?|items?|lines?|places?)\b/i;
const PLATFORM =
  /^(\.?net|asp\.net|dotnet|core|framework|standard|sdk|runtime|c#|f#|vs|studio|rider|windows|win|macos|osx|os|ios|android|ubuntu|debian|alpine|fedora|linux|mono|unity|xamarin|maui|blazor|platform|line|step|rfc|section|http)$/i;
// Words between a name and its number, which say nothing of whose it is.
const LINK = /(?:[\s:=@(,*_`|-]|(?<![\w.])(?:versions?|ver|release|package|nuget|library|used|is|from|to)\b)*$/i;
const SAYS_VERSION = /\b(versions?|ver|release|nuget|package)\b(\W|is|used|from|to)*$/i;
const MOVES = /\b(up(grad|dat)|downgrad|migrat|mov|bump|switch|went|go(ing|ne)?\b|roll|revert|regress)/i;
const GOES_BACK = /\b(downgrad\w*|back|revert\w*)\b(?:[^.]|\.\d)*\bto\W*$/i;
const BEFORE_VERSION = /(\b(since|on|in|under|with|using|use|before|after|until|from|to|of|at)|\() ?`?$/i;
const LISTED = /^\W*(and|or|to|through|vs)?\W*$/i;
// Words that begin a sentence, and so have a capital without being a name.
const PLAIN_WORD =
  /^(since|on|in|under|with|using|use|before|after|until|at|of|and|but|both|also|the|my|our|latest|current|affected|tested|tried|works?|worked|fails?|broken?|(up(grad|dat)|downgrad|mov|bump|switch|migrat)\w+)$/i;
const LATEST =
  /\b(latest|newest|current|most recent) (stable |public |nuget )?(version|release|stable|package|(from |on )?nuget)\b(?! of)|\b(on|using|use|with|version:?) (the )?(latest|newest)\b(?! ?(\.net|net\d|sdk|visual|windows|main|master|commit|preview))/i;

export function readLibraryVersions(document: Document, facts: LibraryFacts): NamedVersions {
  const found: NamedVersions = { failing: facts.pinned ? [facts.pinned] : [], working: [] };
  const configuration = blocksOf(document).filter(({ section }) => section === "configuration");
  const texts = [
    {
      text: `${document.title}\n${proseOf(document, "description", "repro", "actual", "expected", "workaround", "other")}`,
      inField: false,
    },
    {
      text: [proseOf(document, "configuration", "regression"), ...configuration.map(({ text }) => text)].join("\n"),
      inField: true,
    },
  ];
  let saysLatest = false;
  for (const { text, inField } of texts) {
    // A span that holds only a version is read. Any other is code.
    const prose = maskCode(
      text.replace(/`([\w.]+ )?(v?\d+(\.\d+)+(-[\w.]+)?)`/g, (span, name = "", version, _, __, at) =>
        name || /\b(version|in|on|to|from|with|since|using):? $/i.test(text.slice(Math.max(0, at - 12), at))
          ? `${name}${version}`
          : span,
      ),
    );
    for (const clause of sentencesOf(prose).flatMap(clausesOf)) {
      const mentions = mentionsIn(clause.slice(0, 2000), inField, facts);
      for (const { version, works } of mentions) found[works ? "working" : "failing"].push(version);
      saysLatest ||=
        mentions.length === 0 &&
        !saysItWorks(clause) &&
        (LATEST.test(clause) || (inField && /^\W*latest\W*$/i.test(clause)) || namesLatest(clause, facts));
    }
  }
  if (saysLatest && facts.latest && found.failing.length === 0) found.failing.push(facts.latest);
  const working = unique(found.working).slice(0, MAX_VERSIONS);
  return {
    failing: unique(found.failing)
      .filter((version) => !working.includes(version))
      .slice(0, MAX_VERSIONS),
    working,
  };
}

/** "The latest Serilog", or "the latest version of Serilog". */
function namesLatest(clause: string, { id = "" }: LibraryFacts): boolean {
  return isNameOf(/\b(?:latest|newest) (?:\w+ of )?([\w.]*\w)/i.exec(clause)?.[1] ?? "", id);
}

function mentionsIn(clause: string, inField: boolean, facts: LibraryFacts): { version: string; works: boolean }[] {
  const mentions: { version: string; works: boolean }[] = [];
  let previous: { end: number; ours: boolean } | undefined;
  for (const match of clause.matchAll(NUMBER)) {
    const [before, after] = [clause.slice(0, match.index), clause.slice(match.index + match[0].length)];
    const version = normalized(match[2] ?? "");
    const follows = previous && LISTED.test(clause.slice(previous.end, match.index));
    const ours = !UNIT.test(after) && (follows ? previous?.ours === true : isOurs(match, before, inField, facts));
    previous = { end: match.index + match[0].length, ours };
    if (!ours || (facts.known && !couldExist(version, facts.known))) continue;
    const left = MOVES.test(before) && /\bfrom\W*([\w.]+ )?$/i.test(before) && /^\W*to\b/i.test(after);
    const arrived = MOVES.test(before) && /\bto\W*([\w.]+ )?$/i.test(before);
    const back = GOES_BACK.test(before) || (left && /\b(downgrad|back|revert)/i.test(before));
    mentions.push({ version, works: left ? !back : back || (!arrived && saysItWorks(clause)) });
  }
  return mentions;
}

function isOurs(match: RegExpExecArray, before: string, inField: boolean, { id, known }: LibraryFacts): boolean {
  const [, prefix, written = ""] = match;
  const lead = before.slice(-80);
  const owner = /[\w.#]*[\w#]$/.exec(lead.replace(LINK, ""))?.[0] ?? "";
  if (id && isNameOf(owner, id)) return true;
  const apart = /[,(]/.test(LINK.exec(lead)?.[0] ?? "") || /\d$/.test(owner);
  const isOtherName = id !== undefined && /[A-Z]/.test(owner) && !PLAIN_WORD.test(owner);
  if (!apart && (PLATFORM.test(owner) || isOtherName)) return false;
  if (prefix || SAYS_VERSION.test(lead) || (MOVES.test(before) && /\b(from|to) $/i.test(lead) && written.includes(".")))
    return true;
  const parts = written.split(".").length;
  const exists = known?.some((other) => isWithin(normalized(written), other)) ?? true;
  if (parts === 1)
    return exists && (inField ? before.trim() === "" : MOVES.test(before) && /\b(from|to) $/i.test(lead));
  return parts > 2 || (exists && (inField || BEFORE_VERSION.test(lead)));
}

/** People write `Humanizer` for `Humanizer.Core`, `Json.NET` for `Newtonsoft.Json`, and any case. */
function isNameOf(word: string, id: string): boolean {
  const [name, parts] = [word.toLowerCase(), id.toLowerCase().split(".")];
  const telling = parts.filter((part) => !PLATFORM.test(part) && !/^(system|microsoft)$/.test(part));
  return name !== "" && (name === parts.join(".") || telling.includes(name.replace(/\.net$/, "")));
}

/** An assembly's version, such as 13.0.0.0, tells only the major one. */
function normalized(written: string): string {
  return written
    .toLowerCase()
    .replace(/\.[x*].*/, "")
    .replace(/^(\d+)\.0\.0\.0$/, "$1");
}

/** A feed may lack a version, and even a whole major one. */
function couldExist(version: string, known: string[]): boolean {
  const majors = known.map(majorOf);
  return majors.includes(majorOf(version)) || (version.includes(".") && majorOf(version) <= Math.max(...majors) + 1);
}
