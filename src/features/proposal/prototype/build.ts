// Builds code from an issue as a library of its own, so that nothing but its public API can be used.

import { errorsOf } from "../../../engine/build/compilation.js";
import { type Diagnostic, PLAIN_COMPILATION } from "../../../platform/compiler/compiler-protocol.js";
import { quote } from "../../../platform/support/text.js";
import { preprocessorSymbols, targetFramework } from "../../../platform/support/versions.js";
import type { LibraryImage } from "../api/library.js";
import { error, type Finding } from "../finding.js";
import type { Brief } from "../study.js";

const NAME = "Prototype";
const MAX_ERRORS = 3;
const ANNOTATION_WITHOUT_CONTEXT = "CS8632";

export interface PrototypeBuild {
  /** Absent where it did not build. */
  library?: LibraryImage;
  sources: Record<string, string>;
  target: string;
  nullable: boolean;
  docs: string;
  warnings: Diagnostic[];
  findings: Finding[];
}

export async function buildPrototype(files: string[], { framework, context }: Brief): Promise<PrototypeBuild> {
  const { allReferences: references, runtime } = framework;
  const sources = Object.fromEntries(files.map((text, index) => [`${NAME}${index === 0 ? "" : index + 1}.cs`, text]));
  const symbols = preprocessorSymbols(runtime.version);
  const request = { ...PLAIN_COMPILATION, name: NAME, library: true, docs: true, sources, references, symbols };
  const plain = await context.toolchain.compiler.compile(request);
  // Nullable warnings are turned on only for code that has nullable annotations.
  const nullable = plain.diagnostics.some(({ id }) => id === ANNOTATION_WITHOUT_CONTEXT);
  const build = nullable ? await context.toolchain.compiler.compile({ ...request, nullable }) : plain;
  const errors = [...new Map(errorsOf(build).map((one) => [one.message, one])).values()].slice(0, MAX_ERRORS);
  return {
    library: build.assembly && { name: NAME, image: build.assembly, references },
    sources,
    target: targetFramework(runtime.version),
    nullable,
    docs: build.docs ?? "",
    warnings: build.diagnostics.filter(({ severity }) => severity === "warning"),
    findings: errors.map((one) => error("build", `The prototype does not build. ${describeAt(one, sources)}`)),
  };
}

/** Quotes the line instead of giving its number, which the added usings have changed. */
export function describeAt({ id, message, file, line }: Diagnostic, sources: Record<string, string>): string {
  const text = sources[file]?.split("\n")[line - 1]?.trim();
  return `${id}: ${quote(message.replace(/ \(are you missing .*/, ""), 300)}${text ? ` at ${quote(text, 100)}` : ""}`;
}
