// The NuGet feeds of the machine's own configuration, reached through the SDK's client.
import { type ChildProcess, spawn } from "node:child_process";
import { mkdir, readFile, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { noteGrowth } from "../cache/holds.js";
import { HostChannel, HostError, HostGone } from "../host/channel.js";
import { HOST_ASSEMBLY } from "../host/host-build.js";
import type { Sdk } from "../host/sdk.js";
import { describeError, diskFull, Outage, SetupError } from "../support/errors.js";
import { contentHash } from "../support/hash.js";
import { runDotnet } from "../support/own-process.js";
import { unlessAborted } from "../support/pace.js";
import { firstLine } from "../support/text.js";
import { currentWork, within } from "../support/work.js";

const HOUR_MS = 3_600_000;
const LIST_KEPT_MS = 6 * HOUR_MS;
const IDLE_MS = 1500;
const INSTALL_MS = 300_000;
/** The time limit of one request, even if it keeps making progress. */
const REQUEST_MS = 30 * 60_000;
const REMEDY = "Check the network and `dotnet nuget list source`.";
// For this long after a failure, look-ups fail at once instead of each waiting for the network.
const RETRY_AFTER_MS = 60_000;

/** NuGet's own rule for ids. With the rule for versions, it keeps both safe as folder names. */
export const packageIdSchema = z
  .string()
  .max(100)
  .regex(/^\w+([.-]\w+)*$/);
export const packageVersionSchema = z
  .string()
  .max(64)
  .regex(/^\d+(\.\d+){1,3}(-[\w.-]+)?$/);

export const manifestSchema = z.object({ files: z.array(z.string()) });

export type Manifest = z.infer<typeof manifestSchema>;

const versionsSchema = z.array(packageVersionSchema);
/** `published` is in milliseconds since 1970, where the feed tells. */
const listingSchema = z.array(z.object({ version: z.string(), published: z.number().nullable() }));
export type Listing = z.infer<typeof listingSchema>;

const originSchema = z.object({ url: z.string(), commit: z.string() });
/** A field is empty where the package does not state it. */
export type PackageOrigin = z.infer<typeof originSchema>;

class Offline extends SetupError {}

/** Undefined if the operator turned the network off. A feed that fails still throws, so that the job is tried again. */
export function unlessOffline<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof Offline) return undefined;
    throw error;
  });
}

export interface FeedOptions {
  offline?: boolean;
  privateSources?: string[];
  /** How long a feed may stay silent. */
  feedSeconds?: number;
}

export class Feed {
  private client?: Promise<{ child: ChildProcess; channel: HostChannel }>;
  private idle?: NodeJS.Timeout;
  private underway = 0;
  private failure?: { at: number; error: unknown };

  constructor(
    private readonly home: string,
    private readonly sdk: Sdk,
    private readonly host: () => Promise<string>,
    private readonly options: FeedOptions,
  ) {}

  get offline(): boolean {
    return this.options.offline ?? false;
  }

  /** Oldest first, unlisted ones included. */
  versions(id: string, fresh = false): Promise<string[]> {
    return this.list("versions", id, versionsSchema, fresh);
  }

  /** The listed versions, oldest first. */
  async listed(id: string, fresh = false): Promise<Listing> {
    const listing = await this.list("listed", id, listingSchema, fresh);
    return listing.filter(({ version }) => packageVersionSchema.safeParse(version).success);
  }

  /** False where some version of it is only on a source that needs credentials or that is marked as private. */
  isPublic(id: string): Promise<boolean> {
    return this.list("public", id, z.boolean(), false);
  }

  /** Where a package says that its source is. It is unpacked into the folder feed to find out. */
  origin(id: string, version: string, folder: string): Promise<PackageOrigin> {
    return this.list("origin", id, originSchema, false, { version, folder });
  }

  /** Resolves packages into a folder feed. Offline, only the packages that are already there are used. */
  resolve<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    return this.send({ op: "resolve", ...request, offline: this.offline }, schema);
  }

  /** Unless `fresh`, the last list is reused for some hours, and for as long as the feed is down. */
  private async list<T>(
    op: "versions" | "listed" | "public" | "origin",
    id: string,
    schema: z.ZodType<T>,
    fresh: boolean,
    more?: { version: string; folder: string },
  ): Promise<T> {
    const name =
      `${packageIdSchema.parse(id)}${more ? `@${packageVersionSchema.parse(more.version)}` : ""}.json`.toLowerCase();
    // The cache key has the private sources in it, so that marking a source as private takes effect at once.
    const kind =
      op === "public" ? `public-${contentHash(this.options.privateSources ?? [])}` : op === "versions" ? "" : op;
    const file = path.join(this.home, "feed", kind, name);
    const kept = fresh ? undefined : await readList(file, schema);
    // An empty list is cached only briefly, since a feed in trouble may answer 404.
    const isEmpty = Array.isArray(kept?.list) && kept.list.length === 0;
    if (kept && kept.ageMs < (isEmpty ? RETRY_AFTER_MS : LIST_KEPT_MS)) return kept.list;
    try {
      if (!fresh && this.failure && Date.now() - this.failure.at < RETRY_AFTER_MS) throw this.failure.error;
      const list = await this.ask({ op, package: id, ...more }, schema).catch((error: unknown) => {
        if (!currentWork().signal?.aborted) this.failure = { at: Date.now(), error };
        throw error;
      });
      await mkdir(path.dirname(file), { recursive: true });
      await writeFile(file, JSON.stringify(list));
      return list;
    } catch (error) {
      currentWork().signal?.throwIfAborted();
      if (kept && (!isEmpty || this.offline)) return kept.list;
      throw error;
    }
  }

  download(id: string, version: string, folder: string): Promise<Manifest> {
    return this.ask({ op: "download", package: id, version, folder }, manifestSchema);
  }

  /** Adds at most `most` packages, dependencies included, to a folder feed. Returns how many were new. */
  fill(
    folder: string,
    packages: { id: string; range: string; framework: string; publicOnly: boolean }[],
    most: number,
  ): Promise<number> {
    noteGrowth();
    return this.ask({ op: "fill", folder, packages, most }, z.number());
  }

  /** Has the SDK unpack a .NET tool under `folder`, which runs nothing of the package. */
  async installTool(id: string, version: string, folder: string): Promise<void> {
    this.requireNetwork();
    const args = ["tool", "install", id, "--version", version, "--tool-path", folder];
    const { ok, output } = await runDotnet(this.sdk.dotnet, args, this.home, INSTALL_MS);
    if (ok) return;
    if (output.includes("No space left on device")) throw diskFull("The disk filled up while a tool was fetched.");
    // The SDK's message does not tell an outage from a lasting fault. This call throws an `Outage` if it is one.
    await this.versions(id, true);
    throw new SetupError("feed", `NuGet failed: ${firstLine(output)}`, REMEDY);
  }

  async close(): Promise<void> {
    clearTimeout(this.idle);
    const client = this.client;
    this.client = undefined;
    (await client?.catch(() => undefined))?.child.kill();
  }

  private requireNetwork(): void {
    if (this.offline) throw new Offline("feed", "NuGet is needed, and REPROBOT_OFFLINE is set.");
  }

  private async ask<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    this.requireNetwork();
    return this.send(request, schema);
  }

  private async send<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    clearTimeout(this.idle);
    this.underway++;
    try {
      const { signal } = currentWork();
      // The client starts without the job's signal, because it also serves later jobs.
      this.client ??= within({ signal: undefined }, () => this.start());
      const starting = this.client;
      const { channel } = await unlessAborted(starting, signal).catch((error: unknown) => {
        if (!signal?.aborted && this.client === starting) this.client = undefined;
        throw error;
      });
      const deadline = setTimeout(() => this.close(), REQUEST_MS);
      return await unlessAborted(channel.ask(request, schema), signal)
        .catch((error: unknown) => {
          signal?.throwIfAborted();
          if (error instanceof HostGone && this.client === starting) this.client = undefined;
          throw failureOf(error);
        })
        .finally(() => clearTimeout(deadline));
    } finally {
      // An idle client is ended, which also stops the download of a job that was cancelled.
      if (--this.underway === 0) this.idle = setTimeout(() => this.close(), IDLE_MS).unref();
    }
  }

  private async start(): Promise<{ child: ChildProcess; channel: HostChannel }> {
    const { privateSources = [], feedSeconds = 30 } = this.options;
    const assembly = path.join(await this.host(), HOST_ASSEMBLY);
    // NuGet looks for configuration from the working folder upwards. That must not be a stranger's checkout.
    const child = spawn(this.sdk.dotnet, [assembly, "feed", `${feedSeconds}`, ...privateSources], {
      cwd: this.home,
      stdio: ["pipe", "pipe", "ignore"],
    });
    const channel = new HostChannel(child.stdin, child.stdout);
    const gone = (): void => channel.fail(new HostGone("its client ended."));
    child.on("close", gone).on("error", gone).stdin.on("error", gone);
    return { child, channel };
  }
}

function failureOf(error: unknown): SetupError {
  const cause = error instanceof HostError ? error.cause : undefined;
  if (cause === "disk-full") return diskFull("The disk filled up while a package was fetched.");
  return new (cause === "outage" ? Outage : SetupError)("feed", `NuGet failed: ${describeError(error)}`, REMEDY);
}

async function readList<T>(file: string, schema: z.ZodType<T>): Promise<{ list: T; ageMs: number } | undefined> {
  try {
    const list = schema.parse(JSON.parse(await readFile(file, "utf8")));
    return { list, ageMs: Date.now() - (await stat(file)).mtimeMs };
  } catch {
    return undefined;
  }
}
