import { expect, test } from "vitest";
import { loadSkills } from "../../../src/tools/skills/loader.js";
import { folderWith } from "../../helpers/folders.js";

const skill = (frontMatter) => `---\n${frontMatter}\n---\nBody\n`;

test("the bundled skills load with no warning", () => {
  const { skills, broken } = loadSkills();
  expect(skills.map(({ name }) => name)).toContain("issue-triage");
  expect([...broken, ...skills.flatMap(({ warnings }) => warnings)]).toEqual([]);
});

test("naming faults, extra keys and an unquoted colon only warn", () => {
  const folder = folderWith({
    "odd/SKILL.md": `\ufeff${skill("name: Odd_One\ndescription: Use when: always\nmodel: any")}`.replaceAll(
      "\n",
      "\r\n",
    ),
  });
  const [loaded] = loadSkills(folder).skills;
  expect(loaded.description).toBe("Use when: always");
  expect(loaded.warnings).toEqual(
    [/colon/, /differs from the folder's name/, /lower-case/, /`model`/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});

test("a broken skill is named with its line, and stops no other", () => {
  const { skills, broken } = loadSkills(
    folderWith({
      "fine/SKILL.md": skill("name: fine\ndescription: Fine"),
      "mute/SKILL.md": skill("name: mute"),
      "steps/SKILL.md": skill("name: steps\ndescription: Steps"),
      "steps/workflow.yml":
        "triggers:\n  - on: [issues.opened]\n    steps:\n      - tool: repro\n        with: { repeat: 0 }\n      - tool: guess\n",
    }),
  );
  expect(skills.map(({ name }) => name)).toEqual(["fine"]);
  expect(broken).toMatchObject([
    { name: "mute", problems: [expect.stringContaining("description is required")] },
    { name: "steps", problems: [expect.stringMatching(/Line 5.*repeat/), expect.stringMatching(/Line 6.*tool/)] },
  ]);
});
