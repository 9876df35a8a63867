// Runs the git CLI with no hook, no prompt, and nothing of the caller's git environment.
import { spawn } from "node:child_process";
import { MIB } from "../sandbox/spec.js";
import { diskFull, ExplainedError, hasCode, InputError, SetupError } from "../support/errors.js";
import { clip } from "../support/text.js";
import { currentWork } from "../support/work.js";

const MAX_OUTPUT = 1024 * MIB;
const TIME_LIMIT_MS = 30 * 60_000;

const CONFIG = {
  "core.hooksPath": "/dev/null",
  "core.fsmonitor": "false",
  "core.quotePath": "false",
  "gc.autoDetach": "false",
  "safe.directory": "*",
  // A transfer that stalls for a minute is given up.
  "http.lowSpeedLimit": "1",
  "http.lowSpeedTime": "60",
};

const UNREACHABLE =
  /Could not resolve host|Failed to connect|Empty reply|Recv failure|too slow|timed out|early EOF|(returned error:|HTTP) (5\d\d|429)/;
const ENVIRONMENT = {
  LC_ALL: "C",
  GIT_TERMINAL_PROMPT: "0",
  GIT_LITERAL_PATHSPECS: "1",
  GIT_NO_REPLACE_OBJECTS: "1",
  GIT_NO_LAZY_FETCH: "1",
  GIT_OPTIONAL_LOCKS: "0",
};

// With no protocol allowed, a partial clone cannot start the program that its config names for fetching.
const LOCAL_ONLY = { GIT_CONFIG_NOSYSTEM: "1", GIT_CONFIG_GLOBAL: "/dev/null", GIT_ALLOW_PROTOCOL: "none" };

// Also hides `.netrc` and the askpass program, where git would find credentials besides its config.
const ANONYMOUS = {
  ...LOCAL_ONLY,
  GIT_ALLOW_PROTOCOL: "https:http",
  HOME: "/nonexistent",
  NETRC: "/dev/null",
  SSH_ASKPASS: "",
};

export interface Remote {
  url: string;
  /** A GitHub token. It is handed to git through the environment alone. */
  token?: string;
  /** Uses none of the operator's credentials, so that only a public repository answers. */
  anonymous?: boolean;
}

export interface GitOptions {
  input?: Buffer | string;
  env?: Record<string, string>;
  /** Allows the network, with the operator's own proxies, certificates and credentials. */
  remote?: Remote;
  signal?: AbortSignal;
}

export class GitError extends ExplainedError {
  constructor(
    message: string,
    readonly exitCode: number | null,
    /** The remote did not answer, or answered with a server error. */
    readonly isOutage = false,
  ) {
    super("git", message);
  }
}

/** `args` follow `git -C folder`. */
export function git(folder: string, args: string[], { input, env, remote, signal }: GitOptions = {}): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = {
      env: { ...environment(remote), ...env },
      signal: signal ?? (remote && currentWork().signal),
      timeout: TIME_LIMIT_MS,
    };
    const child = spawn("git", ["-C", folder, ...args], options);
    const output: Buffer[] = [];
    let size = 0;
    let errors = "";
    child.stdout.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_OUTPUT) return void output.push(chunk);
      reject(new InputError("too-large", `git ${args[0]} gave more than ${MAX_OUTPUT / MIB} MiB.`));
      child.kill();
    });
    child.stderr.on("data", (chunk: Buffer) => {
      if (errors.length < MIB) errors += chunk;
    });
    child.stdin.on("error", () => {}).end(input);
    child.on("error", (error) =>
      reject(hasCode(error, "ENOENT") ? new SetupError("no-git", "git was not found.", "Install git.") : error),
    );
    child.on("close", (code) => {
      if (code === 0) return resolve(Buffer.concat(output));
      const cause = clip(masked(errors, remote).replace(/\s+/g, " ").trim(), 400) || "it gave no reason.";
      const message = `git ${args[0]} failed: ${cause}`;
      if (/No space left on device/.test(errors)) reject(diskFull(message));
      else reject(new GitError(message, code, remote !== undefined && UNREACHABLE.test(errors)));
    });
  });
}

export async function gitText(folder: string, args: string[], options?: GitOptions): Promise<string> {
  return (await git(folder, args, options)).toString().replace(/\n$/, "");
}

/** Turns git's failure into undefined, for commands that fail to say "there is none". */
export function orNone<T>(answer: Promise<T>): Promise<T | undefined> {
  return answer.catch((error: unknown) => {
    if (error instanceof GitError) return undefined;
    throw error;
  });
}

function environment(remote?: Remote): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !name.startsWith("GIT_") ||
      (remote && !remote.anonymous && /^GIT_(SSH|SSL_|CONFIG_(GLOBAL|SYSTEM|NOSYSTEM))/.test(name)),
  );
  const config = Object.entries({ ...CONFIG, ...(remote && authorization(remote)) });
  return Object.fromEntries([
    ...inherited,
    ...Object.entries(ENVIRONMENT),
    ...Object.entries(remote ? { GIT_ALLOW_PROTOCOL: "https:http:ssh:file" } : LOCAL_ONLY),
    ...Object.entries(remote?.anonymous ? ANONYMOUS : {}),
    ["GIT_CONFIG_COUNT", `${config.length}`],
    ...config.flatMap(([key, value], index) => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ]),
  ]);
}

function authorization({ url, token, anonymous }: Remote): Record<string, string> {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  const isHttp = /^https?:$/.test(address?.protocol ?? "");
  if (address?.password || (isHttp && address?.username)) {
    throw new InputError("bad-remote", "A remote's address must not hold credentials.");
  }
  if (anonymous) return { "http.followRedirects": "false" };
  if (!token || !isHttp) return {};
  return {
    [`http.${address?.origin}/.extraHeader`]: `Authorization: Basic ${basic(token)}`,
    // After a redirect git would send the header to the new address.
    "http.followRedirects": "false",
    "credential.helper": "",
  };
}

function basic(token: string): string {
  return Buffer.from(`x-access-token:${token}`).toString("base64");
}

function masked(text: string, remote?: Remote): string {
  return remote?.token ? text.replaceAll(basic(remote.token), "***").replaceAll(remote.token, "***") : text;
}
