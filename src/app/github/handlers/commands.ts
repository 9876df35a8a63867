// The commands that the skills declare, and the help that derives from them.
import { type Page, text, when } from "../../../platform/page/page.js";
import { listed, quote } from "../../../platform/support/text.js";
import { type Flag, placeholderOf } from "../../../tools/flags.js";
import { TOOLS } from "../../../tools/registry.js";
import type { BrokenSkill, Skill } from "../../../tools/skills/loader.js";
import { openFlags } from "../../../tools/skills/run-steps.js";
import type { Role, Step } from "../../../tools/skills/workflow.js";
import type { Config } from "../config/config.js";

export interface Command {
  name: string;
  description: string;
  role: Role;
  steps: Step[];
}

export const BUILT_IN = ["run", "cancel", "help"];

export function roleFor({ name, workflow }: Skill, config: Config): Role {
  return config.skills[name]?.role ?? workflow?.role ?? "write";
}

/** Of two commands with one name the first counts, and the bundled skills come first. */
export function commandsOf(skills: Skill[], config: Config): Command[] {
  return skills
    .flatMap((skill) =>
      Object.entries(skill.workflow?.commands ?? {}).map(([name, command]) => ({
        ...command,
        name,
        role: roleFor(skill, config),
      })),
    )
    .filter(({ name }, at, all) => !BUILT_IN.includes(name) && all.findIndex((one) => one.name === name) === at)
    .sort((a, b) => placeOf(a) - placeOf(b));
}

/** The registry lists first what most people need. */
function placeOf({ steps }: Command): number {
  return TOOLS.findIndex(({ name }) => name === steps[0]?.tool);
}

export function skillList(skills: Skill[], broken: BrokenSkill[]): Page {
  const faults = broken.map(({ folder, problems }) => `${quote(folder)} is not loaded. ${problems.join(" ")}`);
  return [
    text(`Skills: ${listed(skills.map(({ name }) => quote(name))) || "none"}.`),
    ...when(faults.length > 0, { kind: "list", items: faults }),
  ];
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
        ["`/reprobot run SKILL`", "Run a skill. Any words after its name say what to do", "the skill's"],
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
