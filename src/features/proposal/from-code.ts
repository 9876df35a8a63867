// Code in the issue or the comment: built and tried where it has bodies, and read as a sketch where it has none.
import { unique } from "../../platform/support/text.js";
import { apiOf } from "./api/api-list.js";
import type { LibraryImage } from "./api/library.js";
import { referenceSource } from "./api/reference-source.js";
import type { SketchBlock } from "./diff.js";
import { type Finding, note } from "./finding.js";
import { sketchOf, studySketch } from "./from-sketch.js";
import { readBlocks, type Sketch, type SketchReading } from "./host.js";
import { buildPrototype } from "./prototype/build.js";
import { projectFiles } from "./prototype/project-files.js";
import { leakFindings, reviewBuild } from "./prototype/review.js";
import { tryLibrary } from "./prototype/trial.js";
import { type Brief, NO_STUDY, type Study } from "./study.js";
import { some } from "./wording.js";

export async function studyCode(brief: Brief, isGiven: boolean): Promise<Study> {
  const { code, framework, context } = brief;
  const { api, implementation, mentions } = code;
  const read = (blocks: SketchBlock[]): Promise<SketchReading> =>
    readBlocks(context.toolchain.compiler, { blocks, mentions, references: framework.references });
  const apart = implementation.length > 0 ? await read(implementation) : undefined;
  // Code given with the command always counts. An implementation elsewhere in the issue may be only an illustration.
  const useApart = apart !== undefined && (isGiven || api.length === 0 || isPrototype(apart));
  const blocks = useApart ? implementation : api;
  if (blocks.length === 0) return NO_STUDY;
  const reading = useApart ? apart : await read(api);
  async function asSketch(source: SketchBlock[], ...findings: Finding[]): Promise<Study> {
    const study = await studySketch(await sketchOf(source, brief, source === api ? code.replaced : []), brief);
    return { ...study, findings: [...study.findings, ...findings] };
  }
  if (!isPrototype(reading)) return asSketch(blocks, ...whyNoPrototype(reading));

  context.progress("Building the prototype");
  const build = await buildPrototype(reading.files, brief);
  const { library } = build;
  if (!library) {
    const mayFail = reading.moved.length > 0 || (useApart && !isGiven && api.length > 0);
    const findings = mayFail
      ? build.findings.slice(0, 1).map(({ message }) => underRealNames(note("prototype", message), reading))
      : build.findings;
    return asSketch(useApart && !isGiven && api.length > 0 ? api : blocks, ...findings);
  }

  const intended = useApart && api.length > 0 ? await sketchOf(api, brief) : undefined;
  // Members that were moved out of a framework type to be built are shown where their author put them.
  const generated = reading.moved.length > 0 ? undefined : await surfaceOf(library, brief, intended);
  const usings = reading.usings.map((space) => `using ${space};\n`).join("");
  const sketch = await sketchOf(generated === undefined ? blocks : [{ text: usings + generated }], brief);
  const study = await studySketch(sketch, brief, true);
  const surface = generated ?? sketch.surface;
  const aspnet = reading.usings.some((space) => space.startsWith("Microsoft."));
  const trial = await tryLibrary(
    library,
    { docs: build.docs, usings: unique(sketch.entries.map((entry) => entry.namespace)), aspnet },
    brief,
  );
  const review = brief.wants("review")
    ? [...reviewBuild(build, surface), ...leakFindings(sketch.entries, intended?.entries)]
    : [];
  const files = await projectFiles(library, build, trial, brief);
  return {
    ...study,
    ...trial,
    surface,
    findings: [...study.findings, ...trial.findings, ...review].map((finding) => underRealNames(finding, reading)),
    prototype: { source: "code", targets: [build.target], files },
  };
}

/** Restores type names in a finding. To be built, members proposed for `Path` were put in a class `PathPrototype`. */
function underRealNames(finding: Finding, { moved }: SketchReading): Finding {
  return {
    ...finding,
    message: moved.reduce((text, name) => text.replaceAll(`${name}Prototype`, name), finding.message),
  };
}

function isPrototype({ implemented, bodiless, elided, unmovable }: SketchReading): boolean {
  return implemented.length > 0 && bodiless.length === 0 && !elided && unmovable.length === 0;
}

function whyNoPrototype({ implemented, bodiless, elided, unmovable }: SketchReading): Finding[] {
  if (implemented.length === 0) return [];
  if (bodiless.length > 0) return [note("prototype", `Some members have bodies, but not ${some(unique(bodiless))}.`)];
  if (elided) return [];
  return [
    note(
      "prototype",
      `The bodies cannot be built inside ${some(unique(unmovable))}. Write them as extension members, or give a branch.`,
    ),
  ];
}

async function surfaceOf(library: LibraryImage, { title, code, context }: Brief, intended?: Sketch): Promise<string> {
  const extensions = (await apiOf(context.toolchain, library)).filter((entry) => entry.extends !== undefined);
  const lastName = (id = ""): string => id.replace(/`\d+$/, "").split(/[.:]/).at(-1) ?? "";
  const foldExtensions =
    !/\bextension (method|member|propert)/i.test(title) &&
    extensions.every(({ name, container, extends: target }) => {
      const type = lastName(target);
      if (code.mentions.includes(lastName(container))) return false;
      if (intended?.entries.some((entry) => entry.display.startsWith(type) && entry.name === name)) return true;
      // An extension of an interface stays an extension, since a new member would break every implementation.
      return (
        !/^I[A-Z]/.test(type) &&
        code.mentions.some((mention) =>
          [type, `${type}.${name}`].some((asked) => asked.toLowerCase() === mention.toLowerCase()),
        )
      );
    });
  return referenceSource(context.toolchain, library, { style: "proposal", foldExtensions });
}
