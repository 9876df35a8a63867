// What the words of `allowed-tools` mean here. Skills are written for many agents, so their usual names count too.

/** The words of `allowed-tools`. Undefined allows everything. */
type Words = string[] | undefined;

export function allowsTool(words: Words, name: string): boolean {
  return allowsCommand(words, `reprobot ${name}`) || names(words, name, `mcp__reprobot__${name}`, "mcp__reprobot");
}

export function allowsReading(words: Words): boolean {
  return names(words, "Read", "read_file");
}

/** Without `file`, whether any script could be allowed. */
export function allowsScript(words: Words, file?: string): boolean {
  if (names(words, "run_script")) return true;
  if (file === undefined) return commandsOf(words).some((command) => !command.startsWith("reprobot"));
  const starters = file.endsWith(".py") ? ["python ", "python3 "] : ["sh ", "bash "];
  return ["", ...starters].some((starter) => allowsCommand(words, starter + file));
}

function names(words: Words, ...wanted: string[]): boolean {
  return words?.some((word) => wanted.includes(word)) ?? true;
}

function commandsOf(words: Words): string[] {
  return (words ?? ["Bash"]).flatMap((word) => {
    const match = /^Bash(?:\((.*)\))?$/.exec(word);
    return match ? [(match[1] ?? "*").replace(/(^| )\.\//, "$1")] : [];
  });
}

/** `git log:*` and `git log *` allow any arguments, and `scripts/*` any ending. */
function allowsCommand(words: Words, command: string): boolean {
  return commandsOf(words).some((pattern) => {
    const start = pattern.replace(/[: ]\*$/, "");
    if (start !== pattern) return `${command} `.startsWith(`${start} `);
    return pattern.endsWith("*") ? command.startsWith(pattern.slice(0, -1)) : command === pattern;
  });
}
