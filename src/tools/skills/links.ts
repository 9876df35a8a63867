// Links in a SKILL.md that a model could not follow.
import type { Nodes } from "mdast";
import { describeError, InputError } from "../../platform/support/errors.js";
import { parseMarkdown } from "../../report/markdown.js";
import type { Skill } from "./loader.js";

const MAX_LINKS = 30;

export async function brokenLinks({ body, bodyLine, files }: Skill): Promise<{ line: number; message: string }[]> {
  const faults: { line: number; message: string }[] = [];
  async function attempt(line: number, work: () => Promise<unknown>): Promise<void> {
    await work().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      faults.push({ line: bodyLine + line - 1, message: describeError(error) });
    });
  }
  await attempt(1, async () => {
    for (const { url, line } of linksIn(parseMarkdown(body)).slice(0, MAX_LINKS))
      await attempt(line, async () => (await files.isFolder(url)) || files.read(url));
  });
  return faults;
}

function linksIn(node: Nodes): { url: string; line: number }[] {
  if ("url" in node && !/^(#|\/\/|[a-z][a-z\d+.-]*:|$)/i.test(node.url))
    return [{ url: node.url, line: node.position?.start.line ?? 1 }];
  return "children" in node ? node.children.flatMap(linksIn) : [];
}
