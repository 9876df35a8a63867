import { type Page, text, when } from "../../platform/page/page.js";
import { listed, plural, quote } from "../../platform/support/text.js";
import { buildFailed } from "./finding.js";
import type { ApiChanges } from "./pull/api-changes.js";

const MAX_NAMES = 50;

export function apiChangesPage({
  head,
  built,
  added,
  removed,
  undocumented,
  referenceFiles,
  findings,
}: ApiChanges): Page {
  const counts = [
    added.length > 0 && `adds ${plural(added.length, "public API")}`,
    removed.length > 0 && `removes ${added.length > 0 ? removed.length : plural(removed.length, "public API")}`,
  ];
  const changes = listed(counts.filter((count) => count !== false));
  const breaks = findings.filter(({ kind, severity }) => kind.endsWith("-break") && severity !== "note");
  const isWhole = built && !buildFailed(findings);
  const verdict = breaks.length > 0 ? `, with ${plural(breaks.length, "break")}` : isWhole ? ", with no break" : "";
  const from = `${built ? "Built" : referenceFiles.length > 0 ? "Read from `ref/`, with no build," : "It was not built"} at ${quote(head.slice(0, 10))}.`;
  const diff = [...removed.map((line) => `- ${line}`), ...added.map((line) => `+ ${line}`)].join("\n");
  const code: Page = [{ kind: "code", language: "diff", text: diff }];
  const nothing = isWhole
    ? "No public API is added or removed."
    : findings.length > 0
      ? "The public API could not be compared."
      : referenceFiles.length > 0
        ? "The reference source has the same members."
        : "No reference source is changed.";
  const more = undocumented.length - MAX_NAMES;
  return [
    {
      kind: "finding",
      strong: changes ? `This ${changes}${verdict}.` : nothing,
      rest: from,
    },
    ...(diff === ""
      ? []
      : added.length + removed.length <= 20
        ? code
        : [{ kind: "fold", title: "The API diff", body: code } as const]),
    ...when(findings.length > 0, {
      kind: "list",
      items: findings.map(({ kind, message }) => (kind === "binary-break" ? `Binary break: ${message}` : message)),
    }),
    ...when(undocumented.length > 0, text("New public members need triple-slash docs. These have none:"), {
      kind: "list",
      items: [
        ...undocumented.slice(0, MAX_NAMES).map((name) => quote(name, 200)),
        ...(more > 0 ? [`and ${more} more`] : []),
      ],
    }),
    ...when(added.length > 0 && undocumented.length === 0, text("Every new member has docs.")),
  ];
}
