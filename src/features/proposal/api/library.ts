// Assemblies in the form that the sandboxed host takes. Only the host parses their bytes.

export interface Assembly {
  /** The assembly's name, without `.dll`. */
  name: string;
  image: Buffer;
}

export interface LibraryImage extends Assembly {
  /** Paths in the sandbox, as `frameworkAssets` gives them. */
  references: string[];
  /** Other assemblies that it refers to. They win over references of the same name. */
  beside?: Assembly[];
}

/** Assemblies that are read together. A string is a path in the sandbox. */
export interface AssemblySet {
  assemblies: (Assembly | string)[];
  references: (Assembly | string)[];
  /** C# that is read in place of `assemblies`. It need not compile. */
  sketch?: string;
}

export function setOf(library: LibraryImage | AssemblySet): AssemblySet {
  if ("assemblies" in library) return library;
  return { assemblies: [library], references: [...(library.beside ?? []), ...library.references] };
}

export function requestFor(op: string, library: LibraryImage | AssemblySet): object {
  const { assemblies, references, sketch } = setOf(library);
  return { op, sketch, assemblies: assemblies.map(encode), references: references.map(encode) };
}

export function encode(assembly: Assembly | string): object | string {
  return typeof assembly === "string" ? assembly : { name: assembly.name, image: assembly.image.toString("base64") };
}
