// The page of SuperPMI. It shows the script's output, since the exit code does not tell a diff from a failure.

import type { Page } from "../../platform/page/page.js";
import { filesFold, foldOf, listOf, notRunPage, subjectFold } from "./page.js";
import type { SuperpmiEvidence } from "./superpmi.js";

export function superpmiPage(evidence: SuperpmiEvidence): Page {
  const { steps, runtime, base, files, notes } = evidence;
  const last = steps.at(-1);
  if (!last) return notRunPage(evidence);
  const differs = files.some(({ name }) => name === "asm.diff");
  const [clean, failed] = {
    collect: ["collected the program's compilations", "could not collect"],
    replay: ["replayed the program's compilations cleanly", "found failures in the replay"],
    asmdiffs: [`found no diffs against ${base}`, `found diffs or failures against ${base}`],
  }[last.mode];
  const result = differs ? `found diffs against ${base}` : last.exitCode === 0 ? clean : failed;
  return [
    {
      kind: "finding",
      strong: `SuperPMI on ${runtime} ${result}.`,
      rest: `Its script ended with exit code ${last.exitCode}:`,
    },
    { kind: "code", text: last.output },
    ...listOf([...notes, "`superpmi` is experimental: it has been tried only against a stand-in for its script."]),
    ...steps.slice(0, -1).flatMap(({ mode, output }) => foldOf(`Output of ${mode}`, [{ kind: "code", text: output }])),
    ...subjectFold(evidence),
    ...filesFold(files),
  ];
}
