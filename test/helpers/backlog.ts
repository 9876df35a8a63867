// A made-up backlog in which each area has words of its own.
const SUBJECTS = {
  "area-Kettles": ["kettle", "spout", "boiling", "whistle", "limescale"],
  "area-Gardens": ["hedge", "compost", "seedling", "trowel", "greenhouse"],
  "area-Bicycles": ["pedal", "saddle", "chain", "handlebar", "puncture"],
};
const FORMS = {
  "kind/defect": (a, b) => [
    `The ${a} goes wobbly near the ${b}`,
    `Since the update the ${a} goes wobbly whenever the ${b} is used.`,
  ],
  "kind/feature": (a, b) => [`A shinier ${a} for the ${b}`, `A shinier ${a} would suit our ${b} well.`],
};

export function backlog(size = 90) {
  return Array.from({ length: size }, (_, index) => {
    const [area, words] = Object.entries(SUBJECTS)[index % 3];
    const [type, form] = Object.entries(FORMS)[index % 2];
    const [title, body] = form(words[index % 5], words[(1 + index + Math.floor(index / 15)) % 5]);
    const created_at = new Date(Date.UTC(2020, 0, 1 + index)).toISOString();
    return {
      number: index + 1,
      title: `${title} in shed ${index}`,
      body,
      created_at,
      state: "closed",
      labels: [{ name: area }, { name: type }],
    };
  });
}

export function jsonLines(issues) {
  return issues.map((issue) => JSON.stringify(issue)).join("\n");
}

export const OWNERS = `| Area | Lead | Owners | Notes |
|---|---|---|---|
| area-Kettles | @lead-one | @acme/kettles @owner-one | Ask @consultant too |
| area-System.Text.Json | @lead-two | @acme/json | |
| area-System.IO.Compression | @lead-two | | |
`;
