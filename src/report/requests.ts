// The HTTP requests that a report gives: as curl, as an `http` block, or as a method and a path in a sentence.
import type { Document } from "./document.js";
import { isCSharpTag } from "./document.js";

const MAX_REQUESTS = 10;
const METHOD = "GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS";
const LOCAL =
  /^(?:https?:\/\/)?(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\]|\{\{\w+\}\})(?::[\w{}<>]+)?(\/.*)?$|^(\/.*)$/i;
const TAKES_VALUE = /^(-[XHdouAbFm]|--(request|header|data.*|json|url|output|user|user-agent|cookie|form|max-time))$/;

export interface WebRequest {
  method: string;
  /** With its query. */
  path: string;
  headers: [string, string][];
  body?: string;
}

export function readRequests(document: Document): WebRequest[] {
  const requests = document.parts
    .filter((part) => part.section !== "workaround" && !(part.kind === "block" && isCSharpTag(part.language)))
    .flatMap(({ kind, text }) => [
      ...fromCurl(text),
      ...(kind === "block" ? fromHttpBlock(text) : fromSentences(text)),
    ]);
  // A sentence often repeats a request that a block gives in full.
  const fullest = requests.filter(
    (one) =>
      one.body !== undefined ||
      !requests.some((other) => other.body !== undefined && other.method === one.method && other.path === one.path),
  );
  return [...new Map(fullest.map((request) => [JSON.stringify(request), request])).values()].slice(0, MAX_REQUESTS);
}

/** Undefined for an address that is not the app's own. */
function pathOf(address: string): string | undefined {
  const found = LOCAL.exec(address);
  return found ? (found[1] ?? found[2] ?? "/") : undefined;
}

function headerOf(line: string): [string, string][] {
  const [, name, value = ""] = /^([\w-]+): *(.*)$/.exec(line) ?? [];
  return name && !/^(host|content-length)$/i.test(name) ? [[name, value]] : [];
}

function fromCurl(text: string): WebRequest[] {
  const commands = text
    .replace(/ *[\\^]\n/g, " ")
    .matchAll(/\bcurl(?:\.exe)? ((?:'[^']{0,4000}'|"(?:[^"\\]|\\.){0,4000}"|[^\n`'"|]){1,4000})/g);
  return [...commands].slice(0, MAX_REQUESTS).flatMap(([, line = ""]) => {
    const words = (line.match(/'[^']*'|"(?:[^"\\]|\\.)*"|\S+/g) ?? []).map((word) =>
      /^'/.test(word) ? word.slice(1, -1) : /^"/.test(word) ? word.slice(1, -1).replace(/\\(["\\])/g, "$1") : word,
    );
    const valuesOf = (flag: RegExp): string[] => words.filter((_, index) => flag.test(words[index - 1] ?? ""));
    const [path] = words
      .filter((_, index) => words[index - 1] === "--url" || !TAKES_VALUE.test(words[index - 1] ?? ""))
      .flatMap((word) => pathOf(word) ?? []);
    const [json] = valuesOf(/^--json$/);
    const body = json ?? (valuesOf(/^(-d|--data.*)$/).join("&") || undefined);
    const headers = valuesOf(/^(-H|--header)$/).flatMap(headerOf);
    if (body !== undefined && !headers.some(([name]) => /^content-type$/i.test(name)))
      headers.push(["Content-Type", json ? "application/json" : "application/x-www-form-urlencoded"]);
    const stated = valuesOf(/^(-X|--request)$/)[0] ?? words.find((word) => /^-X\w/.test(word))?.slice(2);
    const method = stated?.toUpperCase() ?? (words.includes("-I") ? "HEAD" : body === undefined ? "GET" : "POST");
    return path && /^[A-Z]{1,10}$/.test(method) ? [{ method, path, headers, body }] : [];
  });
}

function fromHttpBlock(text: string): WebRequest[] {
  return text.split(/^###.*$/m).flatMap((part) => {
    const [head = "", ...rest] = part.trim().split(/\n\s*\n/);
    const [first = "", ...lines] = head.split("\n");
    const [, method, address = ""] = new RegExp(`^(${METHOD}) (\\S+)( HTTP/[\\d.]+)?$`).exec(first.trim()) ?? [];
    const [path, body] = [pathOf(address), rest.join("\n\n")];
    return method && path
      ? [
          {
            method,
            path,
            headers: lines.flatMap(headerOf),
            body: body === "" || body.startsWith("HTTP/") ? undefined : body,
          },
        ]
      : [];
  });
}

function fromSentences(text: string): WebRequest[] {
  const pattern = new RegExp(
    `\\b(${METHOD})\`?(?: request)?(?: to| on| at)? +\`?([^\\s\`]{1,500})|(?:[Bb]rowse|[Nn]avigate|[Gg]o|[Oo]pen|[Vv]isit|[Cc]all|[Hh]it)(?:ing)?(?: to)? +\`?([^\\s\`]{1,500})`,
    "g",
  );
  return [...text.replace(/\bcurl\b.*/g, "").matchAll(pattern)].flatMap(([, method = "GET", address, other]) => {
    const path = pathOf((address ?? other ?? "").replace(/[.,;:)]+$/, ""));
    return path && !path.includes("{") ? [{ method, path, headers: [] }] : [];
  });
}
