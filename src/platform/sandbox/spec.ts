export const MIB = 1024 * 1024;

export interface Limits {
  timeMs: number;
  /** How much longer it may go on, to make up for time in which it was ready to run and got no core. */
  graceMs?: number;
  /** Resident memory of all processes together. */
  memoryBytes: number;
  /** Processes and threads together. */
  tasks: number;
  outputBytes: number;
  /** For each of the writable folders. */
  diskBytes: number;
  /** For each process. The default is 1,024. */
  openFiles?: number;
}

export const DEFAULT_LIMITS: Limits = {
  timeMs: 10_000,
  memoryBytes: 1536 * MIB,
  tasks: 256,
  outputBytes: MIB,
  diskBytes: 128 * MIB,
};

/** The only places that a program can write to. Each is a fresh size-capped tmpfs. */
export const WRITABLE_FOLDERS = ["/work", "/tmp", "/dev/shm"];

/** A host file or folder, shown read-only inside. */
export interface Mount {
  source: string;
  target: string;
}

export interface TreeFile {
  content: Buffer;
  /** A link's content is its target. Links go into a sandbox, and never come out. */
  kind?: "executable" | "link";
  /** Build tools compare these. A file without one is older than any build. */
  modified?: Date;
}

/** Files by their relative paths. */
export type FileTree = Map<string, TreeFile>;

export interface Collection {
  /** Relative to /work. One that does not exist is left out. */
  paths: string[];
  /** An archive past either cap ends the run as `output-limit`. */
  maxBytes: number;
  maxFiles?: number;
}

export interface SandboxSpec {
  command: string[];
  mounts?: Mount[];
  /** Read-only files by their path inside. They never touch the host's disk. */
  files?: Record<string, Buffer | string>;
  /** The one of `files` that differs from run to run. A sandbox whose `files` lack it waits until it is supplied. */
  program?: string;
  /** Unpacked under /work before the command starts, where it may change them. */
  work?: FileTree;
  /** Files and folders under /work to bring out once the command has ended by itself. */
  collect?: Collection;
  env?: Record<string, string>;
  limits: Limits;
}

export type Breach = "timeout" | "out-of-memory" | "output-limit" | "process-limit" | "disk-limit";
