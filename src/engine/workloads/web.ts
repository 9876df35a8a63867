// Programs that start a host: giving one to code that lacks it, and choosing the requests to send.
import type { Compiler } from "../../platform/compiler/compiler.js";
import { allItems, applyEdits, insert } from "../../platform/compiler/edits.js";
import { unique } from "../../platform/support/text.js";
import type { Document } from "../../report/document.js";
import type { WebRequest } from "../../report/requests.js";
import { readRequests } from "../../report/requests.js";
import type { Draft } from "../judge/case.js";
import { uses } from "../model.js";
import { hasMain } from "./repair/entry-point.js";
import type { Snippet } from "./repair/tidy.js";
import { tidy } from "./repair/tidy.js";

const RUNS_HOST = /\.(Run|RunAsync|RunConsoleAsync|WaitForShutdown(Async)?)\(\s*("[^"]*"\s*)?\)/;
const BUILDER = "var builder = WebApplication.CreateBuilder(args);";
const MAX_ROUTES = 10;

/** A bare `app.MapGet`, or a lone controller. */
export async function withHost(snippets: Snippet[], compiler: Compiler): Promise<Snippet[]> {
  const all = snippets.map(({ source }) => source).join("\n");
  if (/\b(WebApplication|WebHost|Host|HostBuilder|WebApplicationFactory)\b/.test(all)) return snippets;
  const items = snippets.flatMap(({ outline }) => outline.items);
  const maps =
    items.some(({ kind, uses }) => kind === "statement" && uses.includes("app")) && /\bapp\.Map\w*\(/.test(all);
  const hasController = allItems(items).some(({ bases }) => bases.some((name) => /^Controller(Base)?$/.test(name)));
  if (!maps && !(hasController && !items.some(({ kind }) => kind === "statement") && !hasMain(allItems(items))))
    return snippets;
  const declares = (name: string): boolean =>
    items.some(({ kind, names }) => kind === "variable" && names.includes(name));
  const before = [
    ...(declares("builder") ? [] : [BUILDER]),
    ...(hasController && !all.includes("AddControllers") ? ["builder.Services.AddControllers();"] : []),
  ];
  const after = [
    ...(hasController && !all.includes("MapControllers") ? ["app.MapControllers();"] : []),
    ...(RUNS_HOST.test(all) ? [] : ["app.Run();"]),
  ];
  const build = declares("app") ? "" : "var app = builder.Build();\n";
  const first = snippets.find(({ outline }) =>
    outline.items.some(({ kind, uses }) => kind === "statement" && uses.includes("app")),
  );
  const use = first?.outline.items.find(({ kind, uses }) => kind === "statement" && uses.includes("app"));
  const hosted = await Promise.all(
    snippets.map(async (snippet) =>
      snippet === first && use
        ? {
            ...snippet,
            ...(await tidy(compiler, applyEdits(snippet.source, [insert(use.start, build)]))),
            repairs: snippet.repairs,
          }
        : snippet,
    ),
  );
  const [opening, closing] = await Promise.all(
    [`${before.join("\n")}\n${first ? "" : build}`, `${after.join("\n")}\n`].map((text) => tidy(compiler, text)),
  );
  return [
    ...(opening ? [{ ...opening, repairs: ["Added a web host"] }] : []),
    ...hosted,
    ...(closing ? [closing] : []),
  ];
}

/** A program that runs a host never ends by itself, so it gets the driver that asks it and then stops it. */
export function withWebDriver(draft: Draft, document: Document): Draft {
  const { workload } = draft;
  const hosts =
    uses(workload, "WebApplication", "WebHost", "Host", "HostBuilder", "WebHostBuilder") &&
    RUNS_HOST.test(workload.source);
  // A program that is its own client has a plan of its own.
  if (
    workload.driver !== "console" ||
    !hosts ||
    uses(workload, "StartAsync", "StopApplication", "StopAsync") ||
    /(?<!await [^;]{0,200})\.RunAsync\(\s*("[^"]*"\s*)?\)(?!\.(Wait|GetAwaiter))/.test(
      workload.source.replace(/(=>|return) [^;]*RunAsync/g, ""),
    )
  )
    return draft;
  const stated = readRequests(document);
  const requests =
    stated.length > 0
      ? stated
      : routesOf(workload.source).map((path): WebRequest => ({ method: "GET", path, headers: [] }));
  const doubts =
    stated.length > 0
      ? []
      : [
          requests.length > 0
            ? "the report gives no request, so its plain GET routes were asked"
            : "its host was stopped once it was idle",
        ];
  return { ...draft, workload: { ...workload, driver: "web", requests }, doubts: [...draft.doubts, ...doubts] };
}

/** The GET routes that take no parameter. */
function routesOf(source: string): string[] {
  const minimal = [...source.matchAll(/\bapp\.Map(?:Get)?\(\s*"([^"]*)"/g)].map(([, route = ""]) => route);
  const actions = source.split(/(?=\[Route\("[^"]*"\)\][^{}]{0,300}\bclass )/).flatMap((part) => {
    const name = /\bclass (\w+?)Controller\b/.exec(part)?.[1] ?? "";
    const prefix = /^\[Route\("([^"]*)"/.exec(part)?.[1] ?? "";
    return [...part.matchAll(/\[HttpGet(?:\((?:"([^"]*)")?[^)]*\))?\][^(]*?(\w+)\(/g)].map(
      ([, route = "", action = ""]) =>
        (route.startsWith("/") ? route : `${prefix}/${route}`)
          .replace("[controller]", name)
          .replace("[action]", action),
    );
  });
  return unique(
    [...minimal, ...actions]
      .filter((route) => !route.includes("{"))
      .map((route) => `/${route.replace(/^\/+|\/+$/g, "")}`),
  ).slice(0, MAX_ROUTES);
}
