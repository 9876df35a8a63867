// The links of a report that may hold its repro.
import lzString from "lz-string";
import { unique } from "../platform/support/text.js";
import type { Document } from "./document.js";
import { MAX_BODY_LENGTH } from "./report.js";

const MAX_LINKS = 3;
const MAX_SHARPLAB_LENGTH = 20_000;
// SharpLab writes `@N` for the Nth of these before it compresses the code.
const SHARPLAB_WORDS =
  "using System class public void Func Task return async await string yield Action IEnumerable System.Collections.Generic System.Threading.Tasks static Program Main Console.WriteLine"
    .split(" ")
    .concat("", "using System;");

export type LinkedSource =
  | { kind: "zip"; url: string }
  /** `place` is a branch, a tag or a commit, and then a folder. */
  | { kind: "repository"; name: string; url: string; place: string };

/** Only those on the configured GitHub. The repro's own section comes first. */
export function linkedSources({ links, parts }: Document, github: string): LinkedSource[] {
  const base = new URL(github);
  const sources = unique(links).flatMap((link): LinkedSource[] => {
    const url = URL.canParse(link) ? new URL(link) : undefined;
    if (!url || url.protocol !== base.protocol || url.username !== "") return [];
    const gist = /^(?:\/gist)?(?:\/[\w-]+)?\/([\da-f]{20,32})\/?$/.exec(url.pathname)?.[1];
    if (gist && (url.host === `gist.${base.host}` || (url.host === base.host && url.pathname.startsWith("/gist/"))))
      return [
        {
          kind: "repository",
          name: `gist ${gist.slice(0, 7)}`,
          url: `${url.origin}${url.host === base.host ? "/gist" : ""}/${gist}.git`,
          place: "",
        },
      ];
    if (url.host !== base.host) return [];
    if (/^\/(user-attachments|[\w.-]+\/[\w.-]+)\/files\/\d+\/[^/]+\.zip$/i.test(url.pathname))
      return [{ kind: "zip", url: url.origin + url.pathname }];
    const [, name, place = ""] = /^\/([\w-]+\/[\w.-]+?)(?:\.git)?(?:\/?$|\/tree\/(.+))/.exec(url.pathname) ?? [];
    // A link to a project's home page is seldom a repro, unless the report calls it one.
    const isRepro =
      /repro|bug|issue|sample|demo|example|test/i.test(url.pathname) ||
      parts.some(
        ({ kind, section, text }) =>
          kind === "prose" && (section === "repro" || /\b(repro\w*|sample|example|clone)\b/i.test(text)),
      );
    const isProduct = /^(dotnet|microsoft|user-attachments|orgs|sponsors|apps)\//i.test(name ?? "");
    return name && isRepro && !isProduct
      ? [{ kind: "repository", name, url: `${url.origin}/${name}.git`, place: place.replace(/%20/g, " ") }]
      : [];
  });
  return sources.sort((a, b) => Number(b.kind === "zip") - Number(a.kind === "zip")).slice(0, MAX_LINKS);
}

/** The C# that a SharpLab link holds in its address. */
export function sharpLabCode(link: string): string | undefined {
  const packed = /^https:\/\/sharplab\.io\/#v2:([\w+/=%-]+)$/.exec(link)?.[1];
  if (!packed || packed.length > MAX_SHARPLAB_LENGTH) return undefined;
  const text =
    lzString.decompressFromBase64(packed.replace(/%2B/gi, "+").replace(/%2F/gi, "/").replace(/%3D/gi, "=")) ?? "";
  const split = text.indexOf("|");
  if (split < 0 || text.length > MAX_BODY_LENGTH || /\bl:(?!cs)/.test(text.slice(0, split))) return undefined;
  return text
    .slice(split + 1)
    .replace(/@(\d+|@)/g, (_, key: string) => (key === "@" ? "@" : (SHARPLAB_WORDS[Number(key)] ?? "")))
    .replaceAll("\r", "");
}
