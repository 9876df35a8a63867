/** An error that a person can act on, as opposed to a bug. */
export class ExplainedError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly remedy?: string,
  ) {
    super(message);
  }
}

/** The request was wrong. The CLI exits with 2, and the bot replies with the message. */
export class InputError extends ExplainedError {}

/** The machine lacks something. The CLI exits with 1, and the details go to the operator alone. */
export class SetupError extends ExplainedError {}

/** GitHub or a feed does not answer, or answers with a fault of its own. A job waits for it to come back. */
export class Outage extends SetupError {}

export function diskFull(message: string): SetupError {
  return new SetupError("ENOSPC", message, "Free some room on the disk, or lower REPROBOT_DISK_LIMIT.");
}

export function isDiskFull(error: unknown): boolean {
  return hasCode(error, "ENOSPC", "EDQUOT", "SQLITE_FULL");
}

export function describeError(error: unknown): string {
  if (error instanceof ExplainedError && error.remedy) return `${error.message} ${error.remedy}`;
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}
