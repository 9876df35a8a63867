// A report's attached files as a workload: a project that is built as it is, or loose files that join the report.
import path from "node:path";
import { textOf } from "../../platform/git/file-text.js";
import { hasToken, quote, unique } from "../../platform/support/text.js";
import { majorOf, majorsIn } from "../../platform/support/versions.js";
import { isCSharpTag, proseOf } from "../../report/document.js";
import { readEnvironment } from "../../report/environment.js";
import type { Report } from "../../report/report.js";
import { scan } from "../../report/safety.js";
import { errorsOf } from "../build/compilation.js";
import { isUnder } from "../build/msbuild/projects.js";
import { treeOf } from "../build/reporters-project.js";
import type { Target, Workload } from "../model.js";
import type { Engine } from "../run/engine.js";
import type { Choice } from "./choose.js";
import { caseOf } from "./choose.js";
import type { NoCode } from "./read/no-code.js";
import type { Reading } from "./reading.js";
import { baseWorkload } from "./settings.js";
import { withWebDriver } from "./web.js";

const SOURCE = /\.(cs|csx|fs|fsx|vb)$/i;
const TAGS: Record<string, string> = { cs: "csharp", csx: "csharp", fs: "fsharp", fsx: "fsharp", vb: "vb" };
const MAX_SHOWN = 60_000;

export function hasProject({ attachment }: Report): boolean {
  return Object.keys(attachment?.files ?? {}).some((name) => /\.(cs|fs|vb)proj$/i.test(name));
}

/** With no project among them, text files are read as if they had been pasted. */
export function withLooseFiles(report: Report): Report {
  if (!report.attachment || hasProject(report)) return report;
  const blocks = [...treeOf(report.attachment)]
    .filter(([, { content }]) => !content.includes(0))
    .map(([name, { content }]) => {
      const text = content
        .toString()
        .replace(/^\ufeff/, "")
        .trimEnd();
      const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
      return `\`${name}\`:\n\n${fence}${TAGS[path.extname(name).slice(1).toLowerCase()] ?? "data"}\n${text}\n${fence}`;
    });
  return { ...report, attachment: undefined, body: `${report.body}\n\n# Reproduction steps\n\n${blocks.join("\n\n")}` };
}

export async function chooseProjectToRun(
  reading: Reading,
  targets: Target[],
  engine: Engine,
): Promise<Choice | NoCode> {
  const { report, document, libraryNamespaces } = reading;
  const files = report.attachment?.files ?? {};
  const texts = new Map(
    [...treeOf({ files })].map(([name, { content }]) => [
      name,
      SOURCE.test(name) || /proj$|\.props$/i.test(name) ? textOf(content) : "",
    ]),
  );
  const programs = [...texts].filter(
    ([name, text]) =>
      /\.(cs|fs|vb)proj$/i.test(name) &&
      /<OutputType>\s*(Win)?Exe|Sdk="Microsoft\.NET\.Sdk\.(Web|Worker)"/i.test(text) &&
      !/Test\.Sdk|xunit\.v3/.test(text),
  );
  const prose = `${document.title}\n${proseOf(document)}`;
  const isNamed = (file: string): number =>
    Number(hasToken(prose.replace(/\.\w\wproj/g, ""), path.posix.basename(file).replace(/\.\w+$/, "")));
  const [[entry, project] = []] = programs.sort(([a], [b]) => isNamed(b) - isNamed(a) || a.length - b.length);
  if (!entry || !project) return { none: "None of the attached projects is a program that can be started." };

  const code = [...texts]
    .filter(([name]) => SOURCE.test(name))
    .sort(([a], [b]) => Number(isUnder(b, path.posix.dirname(entry))) - Number(isUnder(a, path.posix.dirname(entry))));
  const all = code.map(([name, text]) => `// ${name}\n${text.trim()}\n`).join("\n");
  const hostile = scan({ title: "", body: "" }, all).find(({ kind }) => kind === "hostile-code");
  if (hostile) return { none: hostile.message };
  const source = all.slice(0, MAX_SHOWN);
  const frameworks =
    /<TargetFrameworks?>([^<]*)/i.exec(
      [project, ...[...texts].filter(([name]) => name.endsWith(".props")).map(([, text]) => text)].join("\n"),
    )?.[1] ?? "";
  const release = Math.max(0, ...majorsIn(frameworks));
  const outline = await engine.toolchain.compiler.outline(source);
  const workload: Workload = {
    ...baseWorkload(undefined, undefined, readEnvironment(document, []).env),
    source,
    words: unique(all.match(/\w+/g) ?? []),
    libraryNamespaces,
    builder: { kind: "project", files, entry, release },
  };
  const target = targets.find(({ runtime }) => majorOf(runtime.version) >= release) ?? targets.at(-1);
  if (!target) throw new Error("There is no target to build on.");
  const doubts = programs.length > 1 && !isNamed(entry) ? ["the report does not say which of its programs to run"] : [];
  const draft = {
    workload,
    outline,
    repairs: [],
    scaffolding: [],
    errors: errorsOf(await engine.build(workload, target)),
    doubts,
  };
  const versions =
    reading.versions.failing.length === 0 && release > 0
      ? { ...reading.versions, failing: [`${release}`] }
      : reading.versions;
  const notes = [`The program is ${quote(entry, 200)}, from ${report.attachment?.origin}.`];
  return {
    report: caseOf(withWebDriver(draft, document), { ...reading, versions }, ({ language }) => isCSharpTag(language)),
    candidate: { snippets: [] },
    notes,
    target,
  };
}
