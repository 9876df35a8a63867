import { PLAIN_COMPILATION } from "../../../../src/platform/compiler/compiler-protocol.js";
import { frameworkAssets } from "../../../../src/platform/runtimes/reference-packs.js";
import { toolchain } from "../../../helpers/toolchain.js";

export async function release(name) {
  const [runtime] = await toolchain.catalogue.resolve([name], () => {});
  return runtime;
}

/** Compiles a library for .NET 10. */
export async function build(source, name = "Sample") {
  const { references } = await frameworkAssets(toolchain.packages, await release("10"), false);
  const request = { ...PLAIN_COMPILATION, name, sources: { "a.cs": source }, library: true, nullable: true };
  const { assembly, diagnostics } = await toolchain.compiler.compile({
    ...request,
    references: references,
  });
  if (!assembly) throw new Error(diagnostics.map(({ line, message }) => `${line}: ${message}`).join("\n"));
  return { name, image: assembly, references };
}
