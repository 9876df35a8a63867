// The tools and the skills as an MCP server. A skill is both a prompt and a set of resources.
import { McpServer, ResourceTemplate } from "@modelcontextprotocol/sdk/server/mcp.js";
import * as z from "zod";
import { runTool, type Tool } from "../../features/tool.js";
import { toMarkdown } from "../../platform/page/markdown.js";
import { describeError, InputError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import type { Progress } from "../../platform/support/progress.js";
import { ISSUE_REF } from "../../platform/support/text.js";
import { reportFromMarkdown } from "../../report/report.js";
import { offeredOptions } from "../../tools/offered.js";
import { TOOLS, type ToolContext } from "../../tools/registry.js";
import { type LoadedSkills, skillNamed } from "../../tools/skills/loader.js";
import { LongCalls } from "./long-calls.js";

const INSTRUCTIONS = `Runs C# in a sandbox, on a library's versions or on every .NET release. For a library, give \`package\`, or start the server with \`--repo\`. Give a tool \`code\`, or an issue as \`report\`.
Each prompt is a skill that tells how to do one job. Where it names a \`reprobot\` command, call the tool of that name.`;

const CALL_AGAIN = "It may take minutes. If the call times out, make the same call again at once: the work goes on";

const inputSchema = z.object({
  code: z.string().optional().describe("C#. Statements will do: usings and an entry point are added"),
  report: z.string().optional().describe("An issue as Markdown. A first line `# …` is its title"),
});

export function mcpServer(version: string, skills: LoadedSkills, context: ToolContext): McpServer {
  const server = new McpServer({ name: "reprobot", version }, { instructions: INSTRUCTIONS });
  for (const tool of TOOLS) addTool(server, tool, context);
  for (const { name, description, body } of skills.skills) {
    const text = `${body}\n\nThe files that this skill links to are resources under skill://${name}/.`;
    server.registerPrompt(name, { description }, () => ({
      messages: [{ role: "user", content: { type: "text", text } }],
    }));
  }
  async function list(): Promise<{ resources: { uri: string; name: string }[] }> {
    const lists = skills.skills.map(async ({ name, files }) => (await files.names()).map((file) => `${name}/${file}`));
    return {
      resources: (await Promise.all(lists)).flat().map((name) => ({ name, uri: encodeURI(`skill://${name}`) })),
    };
  }
  server.registerResource(
    "skill-file",
    new ResourceTemplate("skill://{skill}/{+file}", { list }),
    { description: "A file of a skill" },
    async (uri, { skill, file }) => {
      const content = await skillNamed(decodeURIComponent(`${skill}`), skills).files.read(`${file}`);
      return { contents: [{ uri: uri.href, text: content.toString() }] };
    },
  );
  return server;
}

function addTool(server: McpServer, tool: Tool, context: ToolContext): void {
  const declaration = {
    description: tool.lengthy ? `${tool.description}. ${CALL_AGAIN}` : tool.description,
    inputSchema: z.strictObject({ ...inputSchema.shape, ...offeredOptions(tool) }),
    annotations: { readOnlyHint: true },
  };
  const calls = new LongCalls();
  server.registerTool(tool.name, declaration, async (given, { signal, sendNotification, _meta }) => {
    const { code, report, ...options } = inputSchema.loose().parse(given);
    let steps = 0;
    function progress(message: string): void {
      const progressToken = _meta?.progressToken;
      if (progressToken === undefined) return;
      const params = { progressToken, progress: ++steps, message };
      // The client may have gone by now.
      sendNotification({ method: "notifications/progress", params }).catch(() => {});
    }
    try {
      if (code === undefined && report === undefined && !(tool.usesProject && context.project))
        throw new InputError("usage", "Give `code` or `report`.");
      const input = { ...reportFromMarkdown(report ?? ""), code };
      const run = (signal: AbortSignal, progress: Progress): Promise<unknown> =>
        context.toolchain.doWork(signal, () => runTool(tool, input, options, { ...context, progress, signal }));
      const evidence = await (tool.lengthy
        ? calls.join(contentHash(given), run, signal, progress)
        : run(signal, progress));
      const markdown = toMarkdown(tool.page(evidence));
      return {
        content: [{ type: "text", text: markdown }],
        // Some clients show only the structured content, so the Markdown is in it too.
        structuredContent: { markdown, ...JSON.parse(JSON.stringify(evidence).replace(ISSUE_REF, "#$1")) },
      };
    } catch (error) {
      return { isError: true, content: [{ type: "text", text: describeError(error) }] };
    }
  });
}
