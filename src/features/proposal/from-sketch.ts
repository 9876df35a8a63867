// The checks that need only a proposal's signatures, and no prototype.
import { frameworkSource } from "./api/release.js";
import { binaryBreaks, sourceBreaks } from "./checks/breaks.js";
import { existsFindings } from "./checks/exists.js";
import { surfaceFindings, usageFindings } from "./checks/sketch.js";
import type { SketchBlock } from "./diff.js";
import type { Finding } from "./finding.js";
import { bindSketch, type Sketch } from "./host.js";
import { type Brief, NO_STUDY, type Study } from "./study.js";

export async function sketchOf(
  blocks: SketchBlock[],
  { code, framework, context }: Brief,
  replaced: SketchBlock[] = [],
): Promise<Sketch> {
  const { toolchain } = context;
  const files = await frameworkSource(toolchain, framework.runtime);
  context.signal?.throwIfAborted();
  const { mentions, usage } = code;
  const { references } = framework;
  return bindSketch(toolchain.compiler.roomy, {
    blocks,
    replaced,
    usage,
    mentions,
    references,
    framework: files.map(({ file }) => file),
  });
}

/** `built` marks the surface of a prototype, which the compiler and a run have checked already. */
export async function studySketch(sketch: Sketch, brief: Brief, built = false): Promise<Study> {
  const { wants } = brief;
  const findings: Finding[] = [];
  if (wants("research")) findings.push(...(await existsFindings(sketch, brief, built)));
  if (!built && (wants("prototype") || sketch.surface === ""))
    findings.push(...surfaceFindings(sketch), ...usageFindings(sketch));
  if (wants("prototype")) findings.push(...sourceBreaks(sketch.calls), ...binaryBreaks(sketch));
  const { surface, entries, libraries } = sketch;
  return { ...NO_STUDY, surface, entries, libraries, findings, callsBound: sketch.calls.bound };
}
