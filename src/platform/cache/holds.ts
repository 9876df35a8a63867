// Which cache entries are in use. Each job lists its own in a file, so that other processes on this home see them too.

import { randomUUID } from "node:crypto";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import path from "node:path";
import { hasCode } from "../support/errors.js";
import { currentWork } from "../support/work.js";

const HEARTBEAT_MS = 60_000;
/** A list that has not been touched for this long was left by a process that died. */
const STALE_MS = 5 * HEARTBEAT_MS;

const open = new Set<Holds>();

export class Holds {
  grew = false;
  private readonly entries = new Set<string>();
  private readonly file: string;
  private readonly heartbeat = setInterval(() => this.write("\n"), HEARTBEAT_MS).unref();

  constructor(private readonly home: string) {
    this.file = path.join(folderOf(home), randomUUID());
    open.add(this);
  }

  has(entry: string): boolean {
    return this.entries.has(entry);
  }

  add(entry: string): void {
    if (this.entries.has(entry) || !open.has(this)) return;
    this.entries.add(entry);
    this.write(`${path.relative(this.home, entry)}\n`);
  }

  release(): void {
    open.delete(this);
    clearInterval(this.heartbeat);
    if (existsSync(this.file)) rmSync(this.file, { force: true });
  }

  private write(line: string): void {
    try {
      mkdirSync(path.dirname(this.file), { recursive: true });
      appendFileSync(this.file, line);
    } catch {
      // On a full disk this process still knows its own holds, and work that needs no room can go on.
    }
  }
}

/** Keeps an entry, or all the entries in a folder, until the current work ends. It also counts as a use. */
export function hold(entry: string): void {
  currentWork().holds?.add(entry);
  try {
    utimesSync(entry, new Date(), new Date());
  } catch {
    // The entry may not exist yet.
  }
}

export function noteGrowth(): void {
  const { holds } = currentWork();
  if (holds) holds.grew = true;
}

export function isHeld(home: string, entry: string): boolean {
  const places = [entry, path.dirname(entry), path.dirname(path.dirname(entry))];
  if ([...open].some((holds) => places.some((place) => holds.has(place)))) return true;
  const listed = heldByAnyone(folderOf(home));
  return places.some((place) => listed.includes(path.relative(home, place)));
}

function heldByAnyone(folder: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    const file = path.join(folder, name);
    try {
      if (Date.now() - statSync(file).mtimeMs < STALE_MS) return readFileSync(file, "utf8").split("\n").filter(Boolean);
      rmSync(file, { force: true });
    } catch (error) {
      if (!hasCode(error, "ENOENT")) throw error;
    }
    return [];
  });
}

function folderOf(home: string): string {
  return path.join(home, "in-use");
}
