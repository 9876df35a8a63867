// A report's project file and package commands, read as data. Nothing here reaches MSBuild.
import { blocksOf, type Document, proseOf } from "./document.js";

export interface PackageRequest {
  id: string;
  /** A version or a range, in NuGet's notation. */
  version?: string;
}

export interface StatedProject {
  packages: PackageRequest[];
  /** MSBuild properties by their name in lower case. */
  properties: Record<string, string>;
  /** Namespaces from `<Using Include="…" />`. */
  usings: string[];
  web: boolean;
}

const ID = "(\\w+(?:[.-]\\w+){0,12})";
const VERSION = "(\\d+(?:\\.(?:\\d+|\\*)){0,3}(?:-[\\w.*-]{1,40})?)";
const RANGE = new RegExp(`^(?:[[(] *${VERSION}? *(?:, *${VERSION}? *)?[\\])]|${VERSION})`);
const COMMANDS = [
  new RegExp(`^[ \\t]*#:package +${ID}(?:@${VERSION})?`, "gm"),
  new RegExp(`^[ \\t]*#r +"nuget: *${ID}(?:, *${VERSION})?`, "gm"),
  new RegExp(`\\bdotnet (?:add (?:\\S+ )?package|package add) +${ID}(?:(?:@| +(?:-v|--version)[ =]+)${VERSION})?`, "g"),
  new RegExp(`\\bInstall-Package +${ID}(?: +-Version +${VERSION})?`, "g"),
];

// Pasted projects are mostly fragments, often with "..." in them, so they are scanned and not parsed.
const ELEMENT = /<(PackageReference|Using|FrameworkReference)\s([^<>]{1,400})>(?:\s*<Version>([^<]{1,64})<)?/g;
const PROPERTY = /<(\w{1,60})>([^<>]{1,200})<\/\1>|^[ \t]*#:property +(\w{1,60})[= ](.{1,200})$/gm;

export function readProject(document: Document, code = ""): StatedProject {
  const blocks = blocksOf(document).filter((block) => block.section !== "workaround");
  const texts = [
    code,
    ...blocks.map((block) => block.text),
    proseOf(document, "description", "repro", "configuration"),
  ];
  const text = texts.join("\n").replace(/<!--[\s\S]{0,2000}?-->/g, "");
  const project: StatedProject = {
    packages: [],
    properties: {},
    usings: [],
    web: /Microsoft\.NET\.Sdk\.Web\b/.test(text),
  };
  function addPackage(id: string | undefined, version: string | undefined): void {
    if (!id || !new RegExp(`^${ID}$`).test(id)) return;
    if (project.packages.some((other) => other.id.toLowerCase() === id.toLowerCase())) return;
    project.packages.push({ id, version: version && RANGE.exec(version.trim())?.[0] });
  }

  for (const [, element, attributes = "", nested] of text.matchAll(ELEMENT)) {
    const attribute = (name: string) => new RegExp(`\\b${name}\\s*=\\s*["']([^"']*)`, "i").exec(attributes)?.[1];
    const include = attribute("Include");
    if (element === "PackageReference") addPackage(include, attribute("Version") ?? nested);
    else if (element === "FrameworkReference") project.web ||= include === "Microsoft.AspNetCore.App";
    else if (include && /^[\w.]+$/.test(include) && !attribute("Alias") && !attribute("Static"))
      project.usings.push(include);
  }
  for (const pattern of COMMANDS) for (const [, id, version] of text.matchAll(pattern)) addPackage(id, version);
  for (const [, tag, content, name = tag, value = content] of text.matchAll(PROPERTY)) {
    if (name && value) project.properties[name.toLowerCase()] ??= value.trim();
  }
  return project;
}
