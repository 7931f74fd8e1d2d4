import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Logger } from "pino";
import { UserError } from "@/lib/errors/user-error";
import type { FileFormat } from "./file-header";
import { flushToDisk } from "./file-io";
import { DamagedFileError, readStateFile, writeStateFile } from "./state-file";

/** The one before the newest is kept with its journal, in case the newest is damaged. */
const GENERATIONS = 2;
const CHECKPOINT_NAME = /^(\d+)\.checkpoint$/;
export const FIRST_SEGMENT = 1;

/** Saved states, each named for the first journal segment that it does not include. */
export class Checkpoints<State> {
  private readonly draftPath: string;

  constructor(
    private readonly folder: string,
    private readonly format: FileFormat,
  ) {
    mkdirSync(folder, { recursive: true });
    this.draftPath = join(folder, "draft");
    rmSync(this.draftPath, { force: true });
  }

  /** The newest intact state, or none if the journal still goes back to its beginning. */
  load(logger: Logger): { state: State | undefined; segment: number } {
    const segments = this.list().reverse();
    for (const [newerCount, segment] of segments.entries()) {
      try {
        const state = readStateFile<State>(this.pathOf(segment), this.format);
        this.removeDamaged(segments.slice(0, newerCount), logger);
        return { state, segment };
      } catch (error) {
        if (!(error instanceof DamagedFileError)) throw error;
      }
    }
    if (segments.length >= GENERATIONS) {
      throw new UserError(
        `Every checkpoint in ${this.folder} is damaged. Restore ${dirname(this.folder)} from a ` +
          "backup, or move it away to start afresh without its open windows and queued samples",
      );
    }
    this.removeDamaged(segments, logger);
    return { state: undefined, segment: FIRST_SEGMENT };
  }

  /** Writes the state now. It counts only once it is committed. */
  draft(state: State): void {
    writeStateFile(this.draftPath, this.format, state);
  }

  /** Gives the first journal segment that a checkpoint still needs. */
  async commit(segment: number): Promise<number> {
    await flushToDisk(this.draftPath);
    await rename(this.draftPath, this.pathOf(segment));
    await flushToDisk(this.folder);

    const segments = this.list();
    for (const old of segments.slice(0, -GENERATIONS)) await rm(this.pathOf(old));
    return segments.at(-GENERATIONS) ?? FIRST_SEGMENT;
  }

  private removeDamaged(segments: number[], logger: Logger): void {
    for (const segment of segments) {
      const path = this.pathOf(segment);
      logger.warn(`${path} is damaged; rebuilding its state from the journal, with nothing lost`);
      rmSync(path);
    }
  }

  private list(): number[] {
    return readdirSync(this.folder)
      .flatMap((name) => CHECKPOINT_NAME.exec(name)?.[1] ?? [])
      .map(Number)
      .sort((a, b) => a - b);
  }

  private pathOf(segment: number): string {
    return join(this.folder, `${String(segment).padStart(8, "0")}.checkpoint`);
  }
}
