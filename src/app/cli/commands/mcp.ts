import { once } from "node:events";
import type { Command } from "commander";
import { historyOption, readIssues } from "../history-file.js";
import { withTools } from "../session.js";
import { skillsIn } from "../skills-in.js";

export function register(program: Command): void {
  program
    .command("mcp")
    .description("Start an MCP server (stdio) that gives a coding agent these tools and skills")
    .option("--repo <DIR>", "A git repository to work on, whose own skills are served too")
    .addOption(historyOption())
    .action((options: Options) => serve(program.version() ?? "", options));
}

interface Options {
  repo?: string;
  history?: string;
}

async function serve(version: string, { repo, history }: Options): Promise<void> {
  const { StdioServerTransport } = await import("@modelcontextprotocol/sdk/server/stdio.js");
  const { mcpServer } = await import("../../mcp/server.js");
  const skills = await skillsIn(repo);
  const past = history === undefined ? [] : await readIssues(history);
  await withTools(
    async (session) => {
      const server = mcpServer(version, skills, session);
      await server.connect(new StdioServerTransport());
      await Promise.race([once(process.stdin, "end"), once(process, "SIGTERM"), once(process, "SIGINT")]);
      await server.close();
    },
    { past, asked: [] },
    { repo, forModel: true },
  );
}
