// The .NET versions that a report names, and whether it says that they fail or work.
import { unique } from "../platform/support/text.js";
import { blocksOf, type Document, proseOf } from "./document.js";
import { clausesOf, ownWords, sentencesOf } from "./sentences.js";

export interface NamedVersions {
  /** Where the bug was seen: "8", "8.0.3" or "8.0.0-preview.2". An SDK version gives its release alone. */
  failing: string[];
  working: string[];
}

const NUMBER = "(3\\.1|[5-9]|1\\d)(?:\\.0)?(?:\\.(\\d{1,3}))?(?!\\d|\\.\\d)([- ]?(?:preview|rc|alpha)[\\d. ]{0,3})?";
// "Json.NET 13" is no release of .NET.
const NAMED = new RegExp(
  `(?:(?<!\\w(?<!asp|microsoft)\\.)\\b(?:dot)?net(?: ?core)?(?:app|\\.app)?|\\bsdk|\\bruntime)(?: sdk| runtime| version)?[ :=v/-]{0,4}${NUMBER}`,
  "gi",
);
// In a list after a named one (".NET 6, 7 and 8"), or where only versions are spoken of.
const LISTED = new RegExp(`^(?:,? (?:and|or|&) |, ?|/)${NUMBER}`, "i");
const BARE = new RegExp(
  `(?:^|\\b(?:on|in|since|from|with|to|version:?) +)v?${NUMBER}(?![\\w%-])(?! (?:bit|cores?|[GM]B))`,
  "gi",
);
const WORKS = /\b(work(s|ed|ing)?|fine|ok|pass(es|ed)|correct(ly)?|as it did|as on|regression from|used to|good)\b/i;
const DENIED = /\b(not|never|longer|stopp?(s|ed)?)\b|n't\b/i;
const SPARED = /(\bnot|n't) (happen|occur|repro|throw|fail|crash|present|affect)/i;

/** Whether a clause says that something works. A quoted message, such as "was not present", says no such thing. */
export function saysItWorks(clause: string): boolean {
  const words = ownWords(clause);
  return (WORKS.test(words) && !DENIED.test(words)) || SPARED.test(words);
}

export interface NamedReleases extends NamedVersions {
  /** `failing` goes by the configuration where there is one. This has the versions in the prose as well. */
  mentioned: string[];
}

/** In a report about a library, a number counts only beside ".NET" or the like. */
export function readVersions(document: Document, aboutLibrary = false): NamedReleases {
  const found: NamedVersions = { failing: [], working: [] };
  const configured: string[] = [];
  function read(text: string, inSection: boolean, failing: string[]): void {
    for (const clause of sentencesOf(text).flatMap(clausesOf)) {
      // "Moved from 7 to 8" names a working and a failing version in one clause.
      const move = /\b(?:upgrad|migrat|mov|updat|switch|regress)\w*\b.{0,30}\bfrom\b(.{1,40}?)\bto\b(.*)/i.exec(clause);
      const works = saysItWorks(clause);
      const bare = inSection && !aboutLibrary;
      found.working.push(
        ...(move ? versionsIn(`from${move[1]}`, !aboutLibrary) : works ? versionsIn(clause, bare) : []),
      );
      failing.push(...(move ? versionsIn(`to${move[2]}`, !aboutLibrary) : works ? [] : versionsIn(clause, bare)));
    }
  }
  read(proseOf(document, "configuration"), true, configured);
  for (const block of blocksOf(document)) {
    // Of `dotnet --info`, only the host's version; the rest lists whatever is installed.
    const host = /^Host[^\n]*:\s+Version: +(\S+)/m.exec(block.text)?.[1];
    const target = /<TargetFramework>([^<]+)</.exec(block.text)?.[1];
    if (target) configured.unshift(...versionsIn(target, false));
    else if (host) configured.push(...versionsIn(host, true));
    else if (block.section === "configuration") configured.push(...versionsIn(block.text, false).slice(0, 1));
  }
  read(`${document.title}\n${proseOf(document, "description", "repro", "actual")}`, false, found.failing);
  read(proseOf(document, "regression"), true, found.failing);
  read(proseOf(document, "expected"), true, []);
  const working = unique(found.working);
  const notWorking = (versions: string[]): string[] => unique(versions).filter((version) => !working.includes(version));
  return {
    failing: notWorking(configured.length > 0 ? configured : found.failing),
    working,
    mentioned: notWorking([...configured, ...found.failing]),
  };
}

function versionsIn(text: string, bare: boolean): string[] {
  const versions: string[] = [];
  for (const match of [...text.matchAll(NAMED), ...(bare ? text.matchAll(BARE) : [])]) {
    versions.push(versionOf(match));
    let rest = text.slice(match.index + match[0].length);
    for (let next = LISTED.exec(rest); next; next = LISTED.exec(rest)) {
      versions.push(versionOf(next));
      rest = rest.slice(next[0].length);
    }
  }
  return unique(versions);
}

function versionOf([, release = "", patch, preview]: RegExpExecArray | RegExpMatchArray): string {
  const line = release === "3.1" ? release : `${release}.0`;
  if (preview) return `${line}.0-preview`;
  // SDK versions count their patches from 100.
  return patch === undefined || Number(patch) >= 100 ? release : `${line}.${patch}`;
}
