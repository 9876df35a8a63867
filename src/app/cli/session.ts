import path from "node:path";
import type { Repository } from "../../platform/git/repository.js";
import type { Database } from "../../platform/store/database.js";
import { readSettings } from "../../platform/support/settings.js";
import type { ToolContext } from "../../tools/registry.js";
import { toolchainFor } from "./head-start.js";
import { knowledgeFrom, type Sources } from "./history-file.js";
import { progress } from "./terminal.js";

export interface Session extends ToolContext {
  database(): Promise<Database>;
  knowledge(): ReturnType<typeof knowledgeFrom>;
}

export interface SessionOptions {
  repo?: string;
  /** A model gives the options, so they may name no folder of this machine. */
  forModel?: boolean;
  /** The user named these on the command line, which allows them. */
  packages?: string[];
}

/** Gives `work` a toolchain, and leaves none of its processes behind. The store is opened only if it is asked for. */
export async function withTools<T>(
  work: (session: Session) => Promise<T>,
  sources: Sources = { past: [], asked: [] },
  { repo, forModel, packages = [] }: SessionOptions = {},
): Promise<T> {
  const settings = readSettings();
  const toolchain = toolchainFor(settings, !forModel);
  let opened: Promise<Database> | undefined;
  let learnt: ReturnType<Session["knowledge"]> | undefined;
  function database(): Promise<Database> {
    opened ??= import("../../platform/store/database.js").then(({ openDatabase }) => openDatabase(settings.home));
    return opened;
  }
  function knowledge(): ReturnType<Session["knowledge"]> {
    learnt ??= database().then((store) => knowledgeFrom(sources, toolchain, store));
    return learnt;
  }
  let repository: Promise<Repository> | undefined;
  function open(): Promise<Repository> {
    repository ??= import("../../platform/git/repository.js").then(({ Repository }) => Repository.open(repo ?? "."));
    return repository;
  }
  const project = repo === undefined ? undefined : { open, current: "HEAD", folder: path.resolve(repo) };
  const allowedPackages = [...settings.allowedPackages, ...packages];
  try {
    return await toolchain.doWork(undefined, () =>
      work({ toolchain, settings, allowedPackages, project, progress, database, knowledge }),
    );
  } finally {
    await toolchain.close();
    await (await repository?.catch(() => undefined))?.close();
    (await opened?.catch(() => undefined))?.close();
  }
}
