// The names of methods, as dumps and events give them.

/** Whether a frame is the runtime's or Reprobot's, and not the program's. */
export function isPlumbing(frame: string): boolean {
  return /^(System\.|Microsoft\.(?:Win32|VisualStudio|TestPlatform)\.|Interop[+.]|Internal\.|Reprobot\.|StartupHook|DomainBound|ILStub|\[)/.test(
    frame,
  );
}

/** A method's name without its parameters and the compiler's name mangling. */
export function readable(frame: string): string {
  return frame
    .replace(/\(.*|`\d+(\[\[.*\]\])?/g, "")
    .replace(/\+<>c(__DisplayClass\w+)?/, "")
    .replace(/\+<(.+)>d(__\d+)?(<.*>)?(\.MoveNext)?$/, ".$1")
    .replace(/<.+>g__(\w+)\|\w+/, "$1")
    .replace(/<Main>\$?/, "Main")
    .replace(/<(\w+)>b__\w+/, "$1 (a lambda)");
}
