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

export function describeError(error: unknown): string {
  if (error instanceof ExplainedError && error.remedy) return `${error.message} ${error.remedy}`;
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}
