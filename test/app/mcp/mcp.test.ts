import { randomInt } from "node:crypto";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { afterAll, expect, test } from "vitest";
import { TOOLS } from "../../../src/tools/registry.js";
import { CLI } from "../../helpers/cli.js";
import { processesNamed } from "../../helpers/processes.js";
import { eventually } from "../../helpers/server.js";

const client = new Client({ name: "test", version: "1" });
const env = { ...process.env, REPROBOT_TIME_LIMIT: "600" };
await client.connect(
  new StdioClientTransport({ command: process.execPath, args: [CLI, "mcp"], env, stderr: "ignore" }),
);
afterAll(() => client.close());

test("every tool is listed, with no option that publishes or names a folder", async () => {
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(TOOLS.map(({ name }) => name));
  const options = tools.flatMap(({ inputSchema }) => Object.keys(inputSchema.properties));
  expect(options).toContain("runtimes");
  expect(options.filter((name) => ["publish", "fork", "coreRun"].includes(name))).toEqual([]);
});

test("a snippet runs on every release, with progress", async () => {
  const said = [];
  const { structuredContent, content } = await client.callTool(
    { name: "repro", arguments: { code: "Console.WriteLine(Environment.Version.Major);" } },
    undefined,
    { onprogress: ({ message }) => said.push(message) },
  );
  expect(new Set(structuredContent.runs.map(({ output }) => Number(output)))).toEqual(
    new Set([3, 5, 6, 7, 8, 9, 10, 11]),
  );
  expect(content[0].text).toContain("| Runtime |");
  expect(structuredContent.markdown).toBe(content[0].text);
  expect(said).not.toEqual([]);
});

test("cancelling ends the program", async () => {
  const marker = `mcp${randomInt(1e9)}`;
  const code = `File.WriteAllText("/proc/self/comm", "${marker}"); Thread.Sleep(-1);`;
  const cancel = new AbortController();
  const result = client.callTool({ name: "repro", arguments: { code, runtimes: ["8"] } }, undefined, {
    signal: cancel.signal,
  });
  await eventually(() => expect(processesNamed(marker)).toHaveLength(1));
  cancel.abort();
  await expect(result).rejects.toThrow("abort");
  await eventually(() => expect(processesNamed(marker)).toEqual([]));
});

test("bad input is an error that names the cause", async () => {
  for (const [given, cause] of [
    [{}, "Give `code` or `report`"],
    [{ code: "1;", runtimes: ["/tmp"] }, "not a .NET version"],
  ])
    expect(await client.callTool({ name: "repro", arguments: given })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining(cause) }],
    });
});

test("a skill is a prompt, and its files are resources", async () => {
  expect((await client.listPrompts()).prompts).toHaveLength(5);
  expect((await client.getPrompt({ name: "api-proposal" })).messages[0].content.text).toContain("# API proposals");
  const { uri } = (await client.listResources()).resources.find(({ name }) => name.endsWith("/checklist.md"));
  expect((await client.readResource({ uri })).contents[0].text).toContain("# Checklist");
  await expect(client.readResource({ uri: "skill://api-proposal/..%2F..%2Fpackage.json" })).rejects.toThrow("outside");
});
