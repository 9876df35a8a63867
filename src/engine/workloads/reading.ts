// The one way from a report to code that builds. Repros, benchmarks, bisects and diagnostics all come through here.

import type { Compiler } from "../../platform/compiler/compiler.js";
import { unique } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { unixLines } from "../../report/decode.js";
import type { Document } from "../../report/document.js";
import { readEnvironment } from "../../report/environment.js";
import { dataFilesOf } from "../../report/files.js";
import { type PackageRequest, readProject, type StatedProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import { type NamedVersions, readVersions } from "../../report/versions.js";
import { supplies } from "../build/built-library.js";
import { sameId, unlessUnavailable } from "../build/packages.js";
import type { Draft } from "../judge/case.js";
import type { Target, Workload } from "../model.js";
import type { Engine } from "../run/engine.js";
import type { LibraryHints } from "./library-hints.js";
import { type CodeBlock, readCodeBlocks, readGivenCode } from "./read/blocks.js";
import { type Candidate, candidatesOf } from "./read/candidates.js";
import { repair } from "./repair/repair.js";
import type { Snippet } from "./repair/tidy.js";
import { type RequestedPackages, requestedPackages } from "./requested-packages.js";
import { baseWorkload } from "./settings.js";
import { withHost, withWebDriver } from "./web.js";

/** The code that a report offers, likeliest first. */
export interface OfferedCode {
  candidates: Candidate[];
  /** The blocks that are C#, and so not output. */
  blocks: CodeBlock[];
}

/** `place` can give a block another section, where that should not count against it. */
export async function readCode(
  compiler: Compiler,
  document: Document,
  code: string | undefined,
  place: (block: CodeBlock) => CodeBlock = (block) => block,
): Promise<OfferedCode> {
  const data = [...dataFilesOf(document).values()];
  const blocks = (await readCodeBlocks(compiler, document)).filter(({ block }) => !data.includes(block));
  if (code === undefined) return { blocks, candidates: candidatesOf(blocks.map(place)) };
  const given = await readGivenCode(compiler, unixLines(code));
  return { blocks, candidates: given.outline.items.length > 0 ? [{ snippets: [given] }] : [] };
}

/** What a report says about how its code is built. */
export interface Reading {
  report: Report;
  document: Document;
  project: StatedProject;
  packages: RequestedPackages;
  versions: NamedVersions;
  /** The first parts of the namespaces of the library under study. */
  libraryNamespaces?: string[];
  /** Adds no printing to a program that prints nothing. */
  silent?: boolean;
  /** Source files that stay apart from the snippets. */
  helpers?: Workload["helpers"];
  library?: LibraryHints;
}

/** `targets` are those that the code will be repaired on. A package that they supply is never asked of the allow list. */
export async function readBuild(
  report: Report,
  document: Document,
  targets: Target[],
  engine: Engine,
  library?: LibraryHints,
): Promise<Reading> {
  const stated = readProject(document, report.code);
  const project = {
    ...stated,
    usings: unique([...stated.usings, ...(library?.usings ?? [])]),
    packages: stated.packages.filter(({ id }) => !library?.twins.some((twin) => sameId(twin, id))),
  };
  const isSupplied = ({ id }: PackageRequest): boolean => targets.some((target) => supplies(target, id));
  const others = project.packages.filter((request) => !isSupplied(request));
  const packages = await requestedPackages(others, engine.context);
  packages.usable.push(...project.packages.filter(isSupplied));
  const versions = readVersions(document, library !== undefined);
  return {
    report,
    document,
    project,
    packages,
    versions,
    library,
    libraryNamespaces: await namespacesOf(targets, engine),
  };
}

/** Those of the library's dependencies too, since a failure inside it often ends there. */
async function namespacesOf(targets: Target[], engine: Engine): Promise<string[] | undefined> {
  for (const target of targets.filter((one) => one.library)) {
    const compilation = await unlessUnavailable(engine.compilation(baseWorkload(), target));
    if (!compilation) continue;
    const names = await engine.toolchain.compiler.names(compilation.graph.references);
    return unique(names.map(({ container }) => container.split(".", 1)[0] ?? "")).filter(Boolean);
  }
  return undefined;
}

export interface Drafted {
  draft: Draft;
  /** Where it builds, or comes nearest to that. */
  target: Target;
  /** Variables that the report sets and that are not set here. */
  ignored: string[];
}

/**
 * Repairs snippets on each target in turn, until they build: the code may need a newer version than the report seems
 * to name. `isSettled` ends that early, where the errors are the very bug.
 */
export async function draftOn(
  targets: Target[],
  snippets: Snippet[],
  { document, project, packages, versions, libraryNamespaces, silent, library, helpers }: Reading,
  engine: Engine,
  isSettled: (draft: Draft) => boolean = () => false,
): Promise<Drafted> {
  const { env, ignored } = readEnvironment(
    document,
    snippets.flatMap(({ outline }) => outline.strings),
  );
  const release = versions.failing.length > 0 ? Math.max(...versions.failing.map(majorOf)) : undefined;
  const base = {
    ...baseWorkload(project, release, env),
    packages: packages.usable,
    libraryNamespaces,
    ...filesOf(document),
    ...(helpers && { helpers }),
  };
  const hosted = await withHost(snippets, engine.toolchain.compiler);
  const reportText = `${document.title}\n${document.parts.map(({ text }) => text).join("\n")}`;
  let best: Drafted | undefined;
  for (const target of targets) {
    const work = repair(hosted, base, project.usings, { engine, target, reportText, silent, library });
    const draft = best || target !== targets.at(-1) ? await unlessUnavailable(work) : await work;
    if (!draft) continue;
    if (!best || draft.errors.length < best.draft.errors.length)
      best = { draft: withWebDriver(draft, document), target, ignored };
    if (draft.errors.length === 0 || isSettled(draft)) break;
  }
  if (!best) throw new Error("There is no target to repair on.");
  return best;
}

export function filesOf(document: Document): Pick<Workload, "files"> {
  const files = [...dataFilesOf(document)].map(([name, { text }]) => [name, text]);
  return files.length > 0 ? { files: Object.fromEntries(files) } : {};
}
