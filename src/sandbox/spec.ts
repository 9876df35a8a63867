const MIB = 1024 * 1024;

export interface Limits {
  timeMs: number;
  /** Resident memory of all processes together. */
  memoryBytes: number;
  /** Processes and threads together. */
  tasks: number;
  outputBytes: number;
  /** For each of the writable folders. */
  diskBytes: number;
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

export interface SandboxSpec {
  command: string[];
  mounts?: Mount[];
  /** Read-only files by their path inside. They never touch the host's disk. */
  files?: Record<string, Buffer | string>;
  env?: Record<string, string>;
  limits: Limits;
}

export type Breach = "timeout" | "out-of-memory" | "output-limit" | "process-limit" | "disk-limit";
