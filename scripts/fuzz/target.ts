import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Target {
  /** Valid inputs. */
  seeds: Array<string | Uint8Array>;
  run(input: Buffer): unknown;
  /** What it may throw, besides a UserError. */
  ownError?: abstract new (...args: never[]) => Error;
}

export const NOW_MS = Date.UTC(2026, 0, 1);

export function textTarget(seeds: string[], run: (text: string) => unknown): Target {
  return { seeds, run: (input) => run(input.toString()) };
}

/** For a parser that reads only files. */
export const SCRATCH_PATH = join(tmpdir(), `metricfold-fuzz-${process.pid}`);
process.on("exit", () => rmSync(SCRATCH_PATH, { force: true }));
