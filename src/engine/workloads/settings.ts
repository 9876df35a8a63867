// How a report asks for its code to be built and run.
import type { StatedProject } from "../../report/project.js";
import type { Workload } from "../model.js";

const RUNTIME_PROPERTIES = {
  invariantglobalization: "System.Globalization.Invariant",
  predefinedculturesonly: "System.Globalization.PredefinedCulturesOnly",
  servergarbagecollection: "System.GC.Server",
  concurrentgarbagecollection: "System.GC.Concurrent",
  tieredcompilation: "System.Runtime.TieredCompilation",
  tieredpgo: "System.Runtime.TieredPGO",
  usesystemresourcekeys: "System.Resources.UseSystemResourceKeys",
  jsonserializerisreflectionenabledbydefault: "System.Text.Json.JsonSerializer.IsReflectionEnabledByDefault",
  enableunsafebinaryformatterserialization: "System.Runtime.Serialization.EnableUnsafeBinaryFormatterSerialization",
};

const NO_PROJECT: StatedProject = { packages: [], properties: {}, usings: [], web: false };

/** `release` is the major version that the report names, if any. */
export function baseWorkload(project = NO_PROJECT, release?: number, env: Record<string, string> = {}): Workload {
  const value = (name: string): string | undefined => project.properties[name]?.toLowerCase();
  const properties = Object.entries(RUNTIME_PROPERTIES)
    .filter(([name]) => value(name) === "true" || value(name) === "false")
    .map(([name, key]) => [key, value(name) === "true"]);
  return {
    source: "",
    driver: "console",
    packages: [],
    aspnet: project.web,
    language: value("langversion") === "preview" ? "preview" : languageFor(release),
    words: [],
    suppress: [],
    optimize: value("optimize") !== "false",
    debug: false,
    checked: value("checkforoverflowunderflow") === "true",
    // As in the console template, unless a whole project is shown without it.
    nullable: value("nullable") ? value("nullable") === "enable" : !value("targetframework"),
    configurationGenerator: value("enableconfigurationbindinggenerator") === "true" || value("publishaot") === "true",
    env,
    properties: Object.fromEntries(properties),
  };
}

/** C# 13 and 14 bind some old calls to new span overloads, so code gets them only if its reporter had them. */
function languageFor(release: number | undefined): string {
  if (release === undefined || release === 9) return "13";
  return release < 9 ? "12" : "latest";
}
