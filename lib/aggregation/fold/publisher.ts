import { SeriesTag } from "@/lib/remote-write/wire";
import { AGGREGATION_LABEL } from "@/lib/rules/markers";
import type { Aggregation } from "@/lib/rules/rule";
import type { Parts } from "../parts";
import { GroupField, GroupReading, type Groups } from "./groups";
import { Cell, CELL_FLOATS } from "./windows";

export interface PublisherState {
  /** The `__aggregation__` pair of each aggregation. The groups' labels hold the first. */
  markers: number[];
  publishedGroups: number;
}

/** Turns closed windows into a fold's output series. */
export class Publisher {
  publishedGroups: number;
  private readonly markers: number[];
  private readonly counterIndex: number;

  constructor(
    private readonly parts: Parts,
    private readonly groups: Groups,
    private readonly aggregations: readonly Aggregation[],
    state?: PublisherState,
  ) {
    const { pairs } = parts.labelSets;
    this.markers =
      state?.markers ?? aggregations.map((name) => pairs.retainLabel(AGGREGATION_LABEL, name));
    this.publishedGroups = state?.publishedGroups ?? 0;
    this.counterIndex = aggregations.indexOf("sum:counter");
  }

  /** `previousEndMs` is the end of the window before, if that one was published too. */
  publish(cells: Float64Array, endMs: number, previousEndMs: number | undefined): void {
    const { groups } = this;
    for (let group = 0; group < groups.end; group++) {
      const at = group * CELL_FLOATS;
      const hasInputs = cells[at + Cell.count] > 0;
      const increase = cells[at + Cell.increase];
      const wasPublished = groups.get(group, GroupField.isPublished) === 1;
      if (!hasInputs && increase === 0 && !wasPublished) continue;

      this.prepare(group);
      if (increase > 0 && previousEndMs !== undefined) this.writeBaseline(group, previousEndMs);
      const total = groups.reading(group, GroupReading.total) + increase;
      groups.setReading(group, GroupReading.total, total);

      // The last increase of inputs that have ended still has to reach the store.
      const isCounting = hasInputs || increase > 0;
      for (let index = 0; index < this.aggregations.length; index++) {
        const aggregation = this.aggregations[index];
        let value: number | undefined;
        if (aggregation === "sum:counter") value = isCounting ? total : undefined;
        else value = hasInputs ? cells[at + Cell[aggregation]] : undefined;
        if (value !== undefined || wasPublished) this.write(group, index, endMs, value);
      }
      this.noteWritten(group, endMs, isCounting);
    }
  }

  /** Keeps the increases of a window that is left out, so that the next point makes up for it. */
  carryOver(cells: Float64Array): void {
    const { groups } = this;
    const groupCount = Math.min(groups.end, cells.length / CELL_FLOATS);
    for (let group = 0; group < groupCount; group++) {
      const total = groups.reading(group, GroupReading.total);
      const increase = cells[group * CELL_FLOATS + Cell.increase];
      groups.setReading(group, GroupReading.total, total + increase);
    }
  }

  markAllStale(atMs: number): void {
    for (let group = 0; group < this.groups.end; group++) {
      if (this.groups.get(group, GroupField.isPublished) === 0) continue;
      this.prepare(group);
      this.markers.forEach((_, index) => this.write(group, index, atMs, undefined));
      this.noteWritten(group, atMs, false);
    }
  }

  /** Stores take exemplars only for series that they have, so those of a new group are let go. */
  attachExemplars(group: number, exemplars: readonly Uint8Array[]): void {
    if (this.groups.get(group, GroupField.isPublished) === 0) return;
    const { message } = this.parts.output;
    this.prepare(group);
    this.beginSeries(group, Math.max(this.counterIndex, 0));
    for (const exemplar of exemplars) message.field(SeriesTag.exemplar, exemplar);
    message.endSeries();
  }

  dispose(): void {
    for (const marker of this.markers) this.parts.labelSets.pairs.release(marker);
  }

  save(): PublisherState {
    return { markers: this.markers, publishedGroups: this.publishedGroups };
  }

  /** `rate` needs a point before a group's first increase, or that increase would be lost. */
  private writeBaseline(group: number, atMs: number): void {
    const { groups, counterIndex } = this;
    if (counterIndex < 0 || groups.reading(group, GroupReading.writtenAtMs) >= atMs) return;
    this.write(group, counterIndex, atMs, groups.reading(group, GroupReading.total));
  }

  private prepare(group: number): void {
    const { groups } = this;
    const { output } = this.parts;
    // A new group may have the labels of one that has just ended, in any earlier batch.
    const isNew = groups.reading(group, GroupReading.writtenAtMs) === -Infinity;
    const lastBatch = isNew ? output.nextId - 1 : groups.get(group, GroupField.batch);
    groups.set(group, GroupField.batch, output.follow(lastBatch));
  }

  private beginSeries(group: number, index: number): void {
    const labels = this.groups.get(group, GroupField.labels);
    this.parts.output.beginSeries(labels, this.markers[0], this.markers[index]);
  }

  private write(group: number, index: number, atMs: number, value: number | undefined): void {
    this.beginSeries(group, index);
    this.parts.output.endWithSample(atMs, value);
  }

  private noteWritten(group: number, atMs: number, isPublished: boolean): void {
    const { groups } = this;
    this.publishedGroups += Number(isPublished) - groups.get(group, GroupField.isPublished);
    groups.set(group, GroupField.isPublished, Number(isPublished));
    groups.setReading(group, GroupReading.writtenAtMs, atMs);
    this.parts.output.flushIfFull();
  }
}
