// Files enter and leave the sandbox as one tar archive, in memory. What comes out is hostile.
import path from "node:path";
import { Header, Parser, Pax } from "tar";
import type { Collection, FileTree } from "./spec.js";

const BLOCK = 512;
const MAX_FILES = 50_000;
const LONG_AGO = new Date("2001-01-01T00:00:00Z");

export function packTree(tree: FileTree): Buffer {
  const blocks: Buffer[] = [];
  for (const [name, { content, kind, modified = LONG_AGO }] of tree) {
    const body = kind === "link" ? Buffer.alloc(0) : content;
    const facts = { path: name, mtime: modified, linkpath: kind === "link" ? content.toString() : undefined };
    const mode = kind === "executable" ? 0o755 : 0o644;
    const header = new Header({ ...facts, type: kind === "link" ? "SymbolicLink" : "File", mode, size: body.length });
    const block = Buffer.alloc(BLOCK);
    // The plain header holds neither long names nor fractions of a second.
    if (header.encode(block) || modified.getMilliseconds() > 0) blocks.push(new Pax(facts).encode());
    blocks.push(block, body, Buffer.alloc(-body.length & (BLOCK - 1)));
  }
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}

/** The regular files that lie under the named paths. Undefined for an archive that is broken or has too many. */
export function unpackTree(
  archive: Buffer,
  { paths, maxFiles = MAX_FILES }: Omit<Collection, "maxBytes">,
): Promise<FileTree | undefined> {
  const tree: FileTree = new Map();
  if (archive.subarray(0, BLOCK).every((byte) => byte === 0)) return Promise.resolve(tree);
  // The parser would inflate anything else that looks compressed, past the cap on size.
  if (!startsWithHeader(archive)) return Promise.resolve(undefined);
  const roots = paths.map((root) => path.posix.join("/", root, "/"));
  return new Promise((resolve) => {
    const parser = new Parser({ strict: true, brotli: false, zstd: false });
    parser.on("entry", (entry) => {
      const name: string = entry.path.replace(/^(\.\/)+/, "");
      const wanted = isPlainPath(name) && roots.some((root) => `/${name}/`.startsWith(root));
      if (entry.type !== "File" || !wanted) return entry.resume();
      const chunks: Buffer[] = [];
      entry.on("end", () => {
        if (tree.size >= maxFiles) return resolve(undefined);
        const kind = (entry.mode ?? 0) & 0o100 ? "executable" : undefined;
        tree.set(name, { content: Buffer.concat(chunks), kind, modified: entry.mtime });
      });
      entry.on("data", (chunk: Buffer) => chunks.push(chunk));
    });
    parser.on("error", () => resolve(undefined)).on("end", () => resolve(tree));
    parser.end(archive);
  });
}

/** Whether a path stays inside whatever folder it is joined to. */
export function isPlainPath(name: string): boolean {
  return name.length <= 1024 && !name.includes("\0") && name.split("/").every((part) => !/^\.{0,2}$/.test(part));
}

function startsWithHeader(archive: Buffer): boolean {
  try {
    return archive[0] !== 0x1f && new Header(archive).cksumValid;
  } catch {
    return false;
  }
}
