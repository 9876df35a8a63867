// The coordinator's side of a task under way: it shows progress, hands over the job's repository and takes in files.
import { createReadStream } from "node:fs";
import type { TaskContext } from "../../features/tool.js";
import { keepFiles } from "../../platform/cache/kept-files.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { InputError } from "../../platform/support/errors.js";
import { CHUNK_BYTES, type TaskChannel } from "./channel.js";
import { failureOf, messageSchema } from "./protocol.js";

const MAX_FILE_BYTES = 1024 * MIB;

/** Answers every message that is waiting. */
export async function serveRunner(channel: TaskChannel, context: TaskContext): Promise<void> {
  for (let given = await channel.poll(); given !== undefined; given = await channel.poll()) {
    const message = messageSchema.parse(given);
    if (message.kind === "progress") context.progress(message.line);
    else if (message.kind === "files")
      await channel.send(await keepFiles(await readFiles(channel, message.names), context));
    else await sendRepository(channel, message.has, context);
  }
}

async function readFiles(channel: TaskChannel, names: string[]): Promise<[string, Buffer][]> {
  const files: [string, Buffer][] = [];
  let size = 0;
  for (const name of names) {
    const chunks: Buffer[] = [];
    for await (const chunk of channel.receiveBytes()) {
      size += chunk.length;
      if (size > MAX_FILE_BYTES) throw new Error(`A runner sent more than ${MAX_FILE_BYTES / MIB} MiB of files.`);
      chunks.push(chunk);
    }
    files.push([name, Buffer.concat(chunks)]);
  }
  return files;
}

async function sendRepository(channel: TaskChannel, has: string[], { project, signal }: TaskContext): Promise<void> {
  if (!project) throw new Error("A runner asked for a repository, and its job has none.");
  const repository = await project.open().catch(async (error: unknown) => {
    // The runner is told of the error and decides, since its task may not need the repository.
    if (!(error instanceof InputError)) throw error;
    await channel.send(failureOf(error));
  });
  await repository?.pack(has, signal, async (refs, file) => {
    await channel.send({ value: refs });
    await channel.sendBytes(createReadStream(file, { highWaterMark: CHUNK_BYTES }));
  });
}
