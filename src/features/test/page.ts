// A regression test as a comment, and as a draft pull request.
import { authorAt } from "../../platform/git/project.js";
import type { Page } from "../../platform/page/page.js";
import { text, when } from "../../platform/page/page.js";
import { clip, issueRef, listed, quote } from "../../platform/support/text.js";
import type { Publishable } from "../tool.js";
import type { TestEvidence } from "./evidence.js";

export function testPage({ reason, path, source, failsOn, passesOn, failure }: TestEvidence): Page {
  if (path === null || source === null) return [{ kind: "finding", strong: "No test was written.", rest: reason }];
  const names = (labels: string[]): string => listed(labels.map((label) => (/^\d/.test(label) ? label : quote(label))));
  const passes =
    passesOn.length > 0
      ? `and passes on ${names(passesOn)}`
      : "and was never seen to pass, since no version is without the bug";
  return [
    { kind: "finding", strong: `This test fails on ${names(failsOn)}, ${passes}.`, rest: reason },
    text(`${quote(path, 300)}:`),
    { kind: "code", text: source, language: "csharp" },
    ...when(failure, { kind: "fold", title: "How it fails", body: [{ kind: "code", text: failure ?? "" }] }),
  ];
}

export function testPublication(evidence: TestEvidence): Publishable | undefined {
  const { path, source, commit: parent, title } = evidence;
  if (path === null || source === null || !parent) return undefined;
  const name = (/([^/]+)\.cs$/.exec(path)?.[1] ?? "").toLowerCase();
  const subject = `Add a test: ${clip(title.replace(/[#@\s]+/g, " "), 60)}`;
  return {
    section: "test",
    name,
    title: subject,
    branch: `repro-test/${name}`,
    async commit(repository) {
      return repository.commit({
        parent,
        files: { [path]: source },
        message: subject,
        author: await authorAt(repository, parent),
      });
    },
    page: ({ source: issue }) => [
      ...when(issue, text(`A regression test for ${issueRef(issue ?? 0)}, made from its repro.`)),
      ...testPage(evidence),
    ],
  };
}
