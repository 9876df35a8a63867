// Runs a script of a skill in the sandbox. Only a model that follows the skill calls it, so it has no command.
import * as z from "zod";
import type { Task } from "../features/tool.js";
import { InputError } from "../platform/support/errors.js";
import { clip, quote } from "../platform/support/text.js";

const STARTERS: Record<string, string> = { sh: "bash", py: "python3" };

const inputSchema = z.object({
  /** The skill's folder, in base 64. */
  files: z.record(z.string(), z.string()),
  file: z.string(),
  args: z.array(z.string()),
});
const outputSchema = z.object({ outcome: z.string(), exitCode: z.number().nullable(), output: z.string() });

export const scriptTask: Task<z.infer<typeof inputSchema>, z.infer<typeof outputSchema>> = {
  name: "script",
  input: inputSchema,
  output: outputSchema,
  async run({ title, body }, { files, file, args }, { toolchain, signal }) {
    const work = new Map(
      Object.entries(files).map(([name, text]) => [
        name,
        { content: Buffer.from(text, "base64"), kind: "executable" as const },
      ]),
    );
    const script = file.startsWith("scripts/") ? work.get(file) : undefined;
    if (!script) throw new InputError("no-script", `The skill has no script ${quote(file)} under \`scripts/\`.`);
    const starter = script.content.toString("latin1", 0, 2) === "#!" ? "env" : STARTERS[file.split(".").at(-1) ?? ""];
    if (!starter) throw new InputError("no-script", `${quote(file)} has no \`#!\` line, and is not a .sh or .py file.`);
    const { breach, exitCode, stdout, stderr } = await toolchain.pool.run(
      {
        command: [starter, `./${file}`, ...args],
        work,
        files: { "/reprobot/issue.md": `# ${title}\n\n${body}` },
        env: { ISSUE_FILE: "/reprobot/issue.md" },
        limits: toolchain.limits,
      },
      signal,
    );
    return { outcome: breach ?? "ok", exitCode: exitCode ?? null, output: clip(stdout + stderr, 20_000) };
  },
};
