import { FINGERPRINT_INTS } from "@/lib/remote-write/kernel";
import { Extra, type ScannedWrite } from "@/lib/remote-write/scanned-write";
import { NOT_FOUND } from "@/lib/series/hash-index";
import { AliasField, Detail, Field, Flag } from "@/lib/series/series-table";
import { MINUTE_MS } from "@/lib/time/duration";
import type { Admission } from "./admission";
import type { Catalog } from "./catalog";
import { describeSeries, tooFarAhead, tooOld } from "./complaints";
import type { DeltaHistograms } from "./delta-histograms";
import { toSeenAt } from "./eviction";
import type { Schedule } from "./fold/schedule";
import { attachmentsOf, Forwarding } from "./forwarding";
import { WriteOutcome } from "./outcome";
import type { Parts } from "./parts";
import type { Recorder } from "./recorder";
import type { Replicas } from "./replicas";
import type { Stream } from "./stream";

/** As far ahead as Prometheus 3 accepts. */
const MAX_LEAD_MS = 10 * MINUTE_MS;

export interface IntakeParts extends Parts {
  catalog: Catalog;
  admission: Admission;
  recorder: Recorder;
  replicas: Replicas;
  deltaHistograms: DeltaHistograms;
}

/** The hot path: applies one write. A known series costs a lookup and a few numbers. */
export class Intake {
  private readonly outcome: WriteOutcome;
  private readonly forwarding: Forwarding;
  private readonly seenAt: number;

  constructor(
    private readonly parts: IntakeParts,
    private readonly write: ScannedWrite,
    private readonly atMs: number,
  ) {
    this.outcome = new WriteOutcome(write.sampleCount + write.histogramCount);
    this.forwarding = new Forwarding(parts, write);
    this.seenAt = toSeenAt(atMs);
  }

  run(): WriteOutcome {
    const { write } = this;
    const { table, admission } = this.parts;
    const { entryCount, fingerprints, rows } = write;
    // In a loop of their own, the lookups wait for memory side by side.
    for (let entry = 0, row = NOT_FOUND; entry < entryCount; entry++) {
      row = rows[entry] = table.findAfter(row, fingerprints, entry * FINGERPRINT_INTS);
    }

    admission.beginWrite();
    for (let entry = 0; entry < entryCount; entry++) {
      const row = rows[entry];
      if (row !== NOT_FOUND && table.isSeries(row)) this.takeEntry(entry, row, true);
      else this.takeUnresolvedEntry(entry);
    }
    this.forwarding.finish();
    return this.outcome;
  }

  private takeUnresolvedEntry(entry: number): void {
    const { write, outcome } = this;
    const { table, admission, replicas } = this.parts;
    const row = admission.rowFor(write, entry);
    if (typeof row !== "number") {
      outcome.refuse(row.reason, write.sampleCountOf(entry), () => row.message);
      outcome.refusedHistograms += write.histogramCounts[entry];
      return;
    }
    if (table.isSeries(row)) return this.takeEntry(entry, row, true);

    const series = table.get(row, AliasField.series);
    table.set(row, Field.seenAt, this.seenAt);
    table.set(series, Field.seenAt, this.seenAt);
    const cluster = table.get(row, AliasField.clusterPair);
    const replica = table.get(row, AliasField.replicaPair);
    if (table.has(row, Flag.replica) && !replicas.isElected(cluster, replica, this.atMs)) {
      outcome.discard("ha-standby", write.sampleCountOf(entry));
    } else {
      this.takeEntry(entry, series, false);
    }
  }

  private takeEntry(entry: number, series: number, hasOwnLabels: boolean): void {
    const { write } = this;
    const { table, catalog } = this.parts;
    const stream = catalog.streamOf(series);
    const extras = write.extras[entry];
    const isDelta = (extras & Extra.delta) !== 0;
    const wasNative = table.has(series, Flag.native);
    table.set(series, Field.seenAt, this.seenAt);

    let isUnchanged = hasOwnLabels && !isDelta;
    for (let at = write.firstSamples[entry], end = write.firstSamples[entry + 1]; at < end; at++) {
      if (this.takeSample(at, series, stream, isDelta)) continue;
      write.withdraw(at);
      isUnchanged = false;
    }

    if (extras & Extra.histograms) this.parts.recorder.recordHistogram(series, stream);
    if (stream.storesRaw && isUnchanged) this.forwarding.pass(entry, series);
    else if (stream.storesRaw || extras !== 0 || wasNative) {
      this.forwardPart(entry, series, stream, wasNative);
    }
  }

  /** False if the sample must not reach the store, whatever the rule. */
  private takeSample(sample: number, series: number, stream: Stream, isDelta: boolean): boolean {
    const { write } = this;
    const { recorder } = this.parts;
    const timestampMs = write.timestampsMs[sample];
    if (timestampMs > this.atMs + MAX_LEAD_MS) return this.refuseAsEarly(series, timestampMs);

    let isNew: boolean;
    if (write.staleFlags[sample] === 1) {
      // However late it is: Prometheus sends these a scrape interval after their time.
      isNew = recorder.recordEnd(series, stream, timestampMs);
    } else if (stream.fold && !this.isInTime(stream.fold.schedule, timestampMs)) {
      this.refuseAsLate(series, timestampMs, stream.fold.schedule.delayMs);
      return !isDelta;
    } else {
      if (isDelta) {
        write.values[sample] = recorder.accumulate(series, timestampMs, write.values[sample]);
      }
      isNew = recorder.recordValue(series, stream, timestampMs, write.values[sample]);
    }

    if (!stream.storesNatives) this.outcome.discard("dropped-by-rule", 1);
    else if (!isNew && (isDelta || !stream.storesRaw)) {
      this.outcome.discard("replayed-or-out-of-order", 1);
    }
    // A raw sample that is out of order is the store's to judge, as some take it.
    return isNew || !isDelta;
  }

  private isInTime({ delayMs, closedThroughMs }: Schedule, timestampMs: number): boolean {
    const { horizon } = this.parts;
    if (timestampMs < horizon.atMs - delayMs || timestampMs <= closedThroughMs) return false;
    if (timestampMs < this.atMs - delayMs) horizon.extendHold(this.atMs);
    return true;
  }

  /** Sends on what the rule leaves of an entry that cannot go as it is. */
  private forwardPart(entry: number, series: number, stream: Stream, wasNative: boolean): void {
    const { write, outcome } = this;
    const { table, deltaHistograms } = this.parts;
    const histogramCount = write.histogramCounts[entry];
    if (!stream.storesNatives) {
      if (histogramCount > 0) outcome.discard("dropped-by-rule", histogramCount);
      return;
    }

    const attachments = attachmentsOf(write, entry);
    let { exemplars, histograms } = attachments;
    if (histogramCount > 0 && write.extras[entry] & Extra.delta) {
      histograms = deltaHistograms.accumulate(series, histograms);
      const replayed = histogramCount - histograms.length;
      if (replayed > 0) outcome.discard("replayed-or-out-of-order", replayed);
    }
    if (stream.fold && !stream.storesRaw) {
      // Of plain samples, the store needs only a stale marker that ends a native histogram.
      for (let at = write.firstSamples[entry]; at < write.firstSamples[entry + 1]; at++) {
        if (!wasNative || write.staleFlags[at] === 0) write.withdraw(at);
      }
      if (exemplars.length > 0 && !table.has(series, Flag.native)) {
        stream.fold.publisher.attachExemplars(table.get(series, Field.group), exemplars);
        exemplars = [];
      }
    }
    this.forwarding.rewrite(entry, series, { exemplars, histograms });
  }

  private refuseAsEarly(series: number, timestampMs: number): false {
    this.outcome.refuse("too-far-in-future", 1, () =>
      tooFarAhead(this.describe(series), timestampMs - this.atMs, MAX_LEAD_MS),
    );
    return false;
  }

  private refuseAsLate(series: number, timestampMs: number, delayMs: number): void {
    this.outcome.refuse("forwarded-samples-too-old", 1, () =>
      tooOld(this.describe(series), this.atMs - timestampMs, delayMs),
    );
  }

  private describe(series: number): string {
    const { table, labelSets } = this.parts;
    return describeSeries(Object.entries(labelSets.toRecord(table.detail(series, Detail.labels))));
  }
}
