// The commands that the skills declare, and the help that derives from them.
import { type Page, text, when } from "../render/page.js";
import { type Flag, placeholderOf } from "../skills/flags.js";
import type { Skill } from "../skills/loader.js";
import { openFlags } from "../skills/run-steps.js";
import type { Role, Step } from "../skills/workflow.js";
import { quote } from "../support/text.js";
import type { Config } from "./config.js";

export interface Command {
  name: string;
  description: string;
  role: Role;
  steps: Step[];
}

export function commandsOf(skills: Skill[], config: Config): Command[] {
  return skills.flatMap(({ name: skill, workflow }) =>
    Object.entries(workflow?.commands ?? {}).map(([name, command]) => ({
      ...command,
      name,
      role: config.skills[skill]?.role ?? workflow?.role ?? "write",
    })),
  );
}

export function helpPage(commands: Command[]): Page {
  const rows = commands.map(({ name, description, role }) => [
    quote(`/reprobot ${name}`),
    description,
    role === "read" ? "anyone" : role,
  ]);
  return [
    {
      kind: "table",
      head: ["Command", "What it does", "Least role"],
      rows: [
        ...rows,
        ["`/reprobot cancel`", "Stop the commands that are running here", "theirs"],
        ["`/reprobot help`", "Show this table", "anyone"],
      ],
    },
    { kind: "fold", title: "Flags", open: commands.length === 1, body: commands.flatMap(flagList) },
    text("Start a line with the command. A C# block in the same comment is run in place of the issue's code."),
  ];
}

function flagList({ name, steps }: Command): Page {
  const usage = (flag: Flag): string => quote(`--${flag.name} ${placeholderOf(flag)}`);
  const items = openFlags(steps).map((flag) => `${usage(flag)}: ${flag.description}`);
  return when(items.length > 0, text(quote(name)), { kind: "list", items });
}
