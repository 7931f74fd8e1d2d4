import { Detail } from "@/lib/series/series-table";
import type { Parts } from "../parts";
import type { Fold, FoldState } from "./fold";

export interface RetiredFoldState {
  fold: FoldState;
  retiredAtMs: number;
}

/**
 * A fold whose rule has gone. Its windows up to that time are still waiting for late samples, so
 * it goes on hearing from its members, whose rows now point to its successor.
 */
export class RetiredFold {
  private readonly groupsBySeries = new Map<number, number>();

  constructor(
    private readonly parts: Parts,
    readonly fold: Fold,
    readonly retiredAtMs: number,
  ) {
    fold.members.view().forEach((series, position) => {
      this.groupsBySeries.set(series, fold.memberGroups.values[position]);
    });
  }

  get hasOpenWindows(): boolean {
    return this.fold.schedule.nextEndMs <= this.retiredAtMs;
  }

  has(series: number): boolean {
    return this.groupsBySeries.has(series);
  }

  /** Takes in a new series if it is of the fold's segment, as its first samples may be late ones. */
  adopt(series: number): boolean {
    const { table, labelSets } = this.parts;
    const { label, values, isComplement } = this.fold.spec.territory;
    const set = table.detail(series, Detail.labels);
    const isListed = label !== null && values.includes(labelSets.valueOf(set, label));
    if (isListed === isComplement) return false;
    this.groupsBySeries.set(series, this.fold.join(series));
    return true;
  }

  observe(series: number, timestampMs: number, increase: number): void {
    const group = this.groupsBySeries.get(series);
    if (group !== undefined) this.fold.observe(series, group, timestampMs, increase);
  }

  /** Ends the outputs, once the last window is closed. */
  finish(): void {
    const { publisher, schedule } = this.fold;
    publisher.markAllStale(Math.max(this.retiredAtMs, schedule.closedThroughMs + 1));
    this.fold.dispose();
  }

  save(): RetiredFoldState {
    return { fold: this.fold.save(), retiredAtMs: this.retiredAtMs };
  }
}
