import { UserError } from "@/lib/errors/user-error";

/** A query that does not parse, or that is past a limit. */
export class PromqlError extends UserError {
  override readonly name = "PromqlError";

  /** Starts with the line and column, as Prometheus' own parse errors do. */
  static at(text: string, position: number, problem: string): PromqlError {
    const lines = text.slice(0, position).split("\n");
    const column = lines[lines.length - 1].length + 1;
    return new PromqlError(`${lines.length}:${column}: parse error: ${problem}`);
  }
}

/** Past a limit, and so not to be handed to a store as a dialect that we may not know. */
export class PromqlLimitError extends PromqlError {}
