// An explanation: the commit where a bisect found one, or else the methods that may be the cause.
import type { Element, Page } from "../../platform/page/page.js";
import { text, when } from "../../platform/page/page.js";
import { listed, quote } from "../../platform/support/text.js";
import { bisectTool } from "../bisect/index.js";
import type { ExplainEvidence } from "./evidence.js";
import { blamesJit } from "./evidence.js";

const OPEN = 1;

export function explainPage({ reason, bisects, compared, methods, cures, notes }: ExplainEvidence): Page {
  const commits = bisects.flatMap((bisect) => bisectTool.page({ ...bisect, program: null }));
  const remarks = when(notes.length > 0, { kind: "list", items: notes });
  if (!compared)
    return commits.length > 0
      ? [...commits, ...remarks]
      : [{ kind: "finding", strong: "Nothing to explain.", rest: reason }, ...remarks];
  if (cures.some(blamesJit)) {
    const rest = `${reason} It goes away with ${listed(
      cures.map((name) => quote(name)),
      "or",
    )}, so the methods' own code is unlikely to be the cause.`;
    return [{ kind: "finding", strong: "It points at the JIT.", rest }];
  }
  const finding: Element =
    methods.length > 0
      ? {
          kind: "finding",
          strong: reason,
          rest: "These are candidates: methods that the repro runs and whose code differs. No run has confirmed one.",
        }
      : {
          kind: "finding",
          strong: reason,
          rest:
            notes.length > 0
              ? ""
              : "No managed method that the repro runs differs, so the cause may be in the runtime's native code or in data.",
        };
  return [
    finding,
    ...when(
      cures.length > 0,
      text(
        `It goes away with ${listed(
          cures.map((name) => quote(name)),
          "or",
        )}, so look at vectorised code.`,
      ),
    ),
    ...when(methods.length > 0, { kind: "list", items: methods.map(({ name, why }) => `${quote(name, 200)}. ${why}`) }),
    ...methods.map(
      ({ name, assembly, diff, source }, index): Element => ({
        kind: "fold",
        title: name.split(".").slice(-2).join(".").replace(/^\./, ""),
        open: index < OPEN,
        body: [
          text(`Decompiled from ${quote(assembly)}, ${compared.older} against ${compared.newer}:`),
          { kind: "code", text: diff, language: "diff" },
          ...when(source, { kind: "link", text: `The source of ${compared.newer}`, url: source ?? "" }),
        ],
      }),
    ),
    ...remarks,
    ...when(commits.length > 0, { kind: "fold", title: "The bisect", body: commits }),
  ];
}
