const BRAND = Symbol.for("metricfold.UserError");

/** A fault that the user can mend. Its message names the place, the cause and the way out. */
export class UserError extends Error {
  readonly [BRAND] = true;

  constructor(
    message: string,
    /** The HTTP status to answer with, if it ends a request. */
    readonly status = 400,
  ) {
    super(message);
  }
}

/** Use in place of `instanceof`: Next.js bundles its own copy of the class. */
export function isUserError(error: unknown): error is UserError {
  return error instanceof Error && BRAND in error;
}

/** Puts a place, such as a file's name, before each line of a user's error. */
export function placeError(place: string, error: unknown): unknown {
  if (!isUserError(error)) return error;
  const lines = error.message.split("\n").map((line) => `${place}: ${line}`);
  return new UserError(lines.join("\n"), error.status);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `EADDRINUSE`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
