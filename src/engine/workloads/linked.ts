// Fetches a repro from the configured GitHub. No token is sent, so only what is public can be opened.
import { orNone } from "../../platform/git/git.js";
import { short } from "../../platform/git/objects.js";
import { Repository } from "../../platform/git/repository.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { InputError, SetupError } from "../../platform/support/errors.js";
import type { SavedFiles } from "../../platform/support/saved-files.js";
import { MAX_ARCHIVE_BYTES, readZip, SavedFilter } from "../../platform/support/saved-files.js";
import { quote } from "../../platform/support/text.js";
import type { LinkedSource } from "../../report/links.js";
import type { Context } from "../context.js";

const TIME_MS = 120_000;
const MAX_REDIRECTS = 3;

export interface Fetched {
  files: SavedFiles;
  /** Completes "It is from …". */
  origin: string;
}

export async function fetchLinked(source: LinkedSource, context: Context): Promise<Fetched> {
  if (context.settings.offline)
    throw new InputError("unreadable", "The link was not opened, since REPROBOT_OFFLINE is set.");
  const signal = AbortSignal.any([AbortSignal.timeout(TIME_MS), ...(context.signal ? [context.signal] : [])]);
  if (source.kind === "repository") return fromRepository(source, context, signal);
  const name = source.url.slice(source.url.lastIndexOf("/") + 1);
  return {
    files: await readZip(await download(source.url, name, context.settings.github, signal), name),
    origin: quote(name),
  };
}

/** GitHub itself, one of its subdomains, or for github.com the host of its users' files. */
function isGitHubStorage(url: URL, github: string): boolean {
  const base = new URL(github);
  const hosts = [base.host, ...(base.host === "github.com" ? ["githubusercontent.com"] : [])];
  return url.protocol === base.protocol && hosts.some((host) => url.host === host || url.host.endsWith(`.${host}`));
}

async function download(address: string, name: string, github: string, signal: AbortSignal): Promise<Buffer> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS && isGitHubStorage(url, github); redirects++) {
    const response = await fetch(url, { redirect: "manual", signal });
    if (!response.ok) await response.body?.cancel();
    const location = response.status < 400 && !response.ok ? response.headers.get("location") : null;
    if (location) {
      url = new URL(location, url);
      continue;
    }
    if (response.status >= 500 || response.status === 429)
      throw new SetupError("github", `GitHub answered ${response.status} for an attachment.`);
    if (!response.ok)
      throw new InputError(
        "unreadable",
        `${quote(name)} could not be downloaded (${response.status}). An attachment of a private repository cannot be.`,
      );
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > MAX_ARCHIVE_BYTES)
        throw new InputError("too-large", `${quote(name)} is larger than ${MAX_ARCHIVE_BYTES / MIB} MiB.`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
  throw new InputError("unreadable", `${quote(name)} leads away from GitHub, so it was not downloaded.`);
}

async function fromRepository(
  { name, url, place }: LinkedSource & { kind: "repository" },
  context: Context,
  signal: AbortSignal,
): Promise<Fetched> {
  const { project, toolchain } = context;
  const own = project?.name?.toLowerCase() === name.toLowerCase() ? await project.open() : undefined;
  const closed = new InputError("unreadable", `${quote(name)} is not a public repository with that branch or folder.`);
  const refs = own ? undefined : await orNone(Repository.publicRefs(url, signal));
  // A branch's name may have slashes, so the shortest start of the path that is a ref wins.
  const parts = place.split("/").filter(Boolean);
  for (let count = Math.min(1, parts.length); count <= parts.length && (own ? count > 0 : refs); count++) {
    const ref = parts.slice(0, count).join("/") || "HEAD";
    const commit = own ? await own.lookUp(ref) : (refs?.get(ref) ?? (/^[\da-f]{40}$/.test(ref) ? ref : undefined));
    const repository = commit && (own ?? (await orNone(Repository.shallow(toolchain.home, url, commit, signal))));
    if (!commit || !repository) continue;
    const folder = parts.slice(count).join("/");
    const filter = new SavedFilter(name);
    const entries = (await repository.entries(commit, folder ? [folder] : [])).filter(
      ({ path, size, kind }) => kind !== "link" && filter.admit(path, size),
    );
    const files = new Map([...(await repository.read(entries))].map(([path, { content }]) => [path, content]));
    if (files.size > 0) return { files, origin: `${quote(folder ? `${name}/${folder}` : name)} at ${short(commit)}` };
  }
  throw closed;
}
