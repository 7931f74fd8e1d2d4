import { Detail, Field, Flag } from "@/lib/series/series-table";
import { MINUTE_MS } from "@/lib/time/duration";
import type { Catalog } from "./catalog";
import type { DeltaHistograms } from "./delta-histograms";
import type { Parts } from "./parts";

export const IDLE_MS = 15 * MINUTE_MS;
const TICKS_PER_SWEEP = 128;
const MIN_ROWS_PER_TICK = 1024;

export interface EvictionState {
  cursor: number;
  lastBatch: number;
}

/** The low 32 bits of a time in seconds, as a row holds it. */
export function toSeenAt(atMs: number): number {
  return (atMs / 1000) | 0;
}

/** Forgets series that are no longer written, a slice of the table at each tick. */
export class Eviction {
  /** No forgotten series is in a later batch, so one that returns has only to wait for this one. */
  lastBatch: number;
  private cursor: number;

  constructor(
    private readonly parts: Parts,
    private readonly catalog: Catalog,
    private readonly deltaHistograms: DeltaHistograms,
    state?: EvictionState,
  ) {
    this.cursor = state?.cursor ?? 0;
    this.lastBatch = state?.lastBatch ?? 0;
  }

  isIdle(row: number): boolean {
    const { table, horizon } = this.parts;
    const idleSeconds = (toSeenAt(horizon.atMs) - table.get(row, Field.seenAt)) | 0;
    return idleSeconds * 1000 > IDLE_MS;
  }

  sweep(): void {
    const { table } = this.parts;
    const rowCount = Math.max(MIN_ROWS_PER_TICK, Math.ceil(table.end / TICKS_PER_SWEEP));
    const end = Math.min(this.cursor + rowCount, table.end);
    for (let row = this.cursor; row < end; row++) {
      if (table.has(row, Flag.inUse) && this.isIdle(row) && !this.isNeeded(row)) this.evict(row);
    }
    this.cursor = end === table.end ? 0 : end;
  }

  evict(row: number): void {
    const { table, labelSets } = this.parts;
    if (table.isSeries(row)) {
      this.catalog.remove(row);
      this.deltaHistograms.forget(row);
      const batch = table.get(row, Field.batch);
      if (((batch - this.lastBatch) | 0) > 0) this.lastBatch = batch;
    }
    labelSets.remove(table.detail(row, Detail.labels));
    table.remove(row);
  }

  save(): EvictionState {
    return { cursor: this.cursor, lastBatch: this.lastBatch };
  }

  private isNeeded(row: number): boolean {
    const { table } = this.parts;
    if (!table.isSeries(row)) return false;
    return table.has(row, Flag.draining) || !!this.catalog.streamOf(row).fold?.needs(row);
  }
}
