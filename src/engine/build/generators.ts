// Loading a generator costs more than a whole compilation, so each runs only for code that calls on it.
import path from "node:path";
import { uses, type Workload } from "../model.js";

/** Generators by the names of their files, and the attributes that call on them. */
export const TRIGGERS: [RegExp, string[]][] = [
  [/^System\.Text\.Json\./, ["JsonSerializable", "JsonSourceGenerationOptions"]],
  [/^System\.Text\.RegularExpressions\./, ["GeneratedRegex", "RegexGenerator"]],
  [/\.LibraryImportGenerator\./, ["LibraryImport"]],
  [/\.ComInterfaceGenerator\./, ["GeneratedComInterface", "GeneratedComClass"]],
  [/\.JSImportGenerator\./, ["JSImport", "JSExport"]],
  [/\.Logging\.Generators\./, ["LoggerMessage"]],
  [/\.Options\.SourceGeneration\./, ["OptionsValidator"]],
  // Analyzers, code fixes, shared code, and generators that a project has to turn on.
  [/Analyzers|CodeFix|^Microsoft\.AspNetCore\.|\.Validation\.|\.Interop\.SourceGeneration\./i, []],
];

export const CONFIGURATION_INTERCEPTORS = "Microsoft.Extensions.Configuration.Binder.SourceGeneration";

export function wantsGenerator(workload: Workload, file: string): boolean {
  const name = path.basename(file);
  if (name.startsWith(CONFIGURATION_INTERCEPTORS)) return workload.configurationGenerator;
  const attributes = TRIGGERS.find(([pattern]) => pattern.test(name))?.[1];
  if (!attributes) return uses(workload, "partial");
  return uses(workload, ...attributes, ...attributes.map((attribute) => `${attribute}Attribute`));
}
