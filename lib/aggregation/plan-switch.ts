import { isDeepStrictEqual } from "node:util";
import { PlanIndex, type Plan } from "@/lib/rules/plan";
import { delayMsOf, LOOKBACK_MS } from "@/lib/rules/rule";
import { Detail, Field, Flag, Reading } from "@/lib/series/series-table";
import type { Catalog } from "./catalog";
import { RetiredFold } from "./fold/retired-fold";
import type { Parts } from "./parts";
import { hurryRetiredFolds, type Metric, type Stream } from "./stream";

type Before = Pick<Stream, "storesRaw" | "storesNatives" | "fold">;

/** Moves the known series from the present plan to the next, at one instant. */
export class PlanSwitch {
  /** The streams that the new plan changes, as they were. No other stream is touched. */
  private readonly changed = new Map<Stream, Before>();
  private readonly metricsWithRawEnded = new Set<Metric>();

  constructor(
    private readonly parts: Parts,
    private readonly catalog: Catalog,
    private readonly atMs: number,
  ) {}

  follow(plan: Plan): void {
    const { catalog, changed } = this;
    const isResegmented = !isDeepStrictEqual(bordersOf(catalog.planIndex.plan), bordersOf(plan));
    catalog.planIndex = new PlanIndex(plan);
    for (const stream of catalog.allStreams()) this.switchStream(stream, isResegmented);

    const { table } = this.parts;
    for (let series = 0; series < table.end && changed.size > 0; series++) {
      if (table.isSeries(series)) this.switchSeries(series, isResegmented);
    }

    for (const stream of changed.keys()) catalog.removeIfEmpty(stream);
    for (const metric of catalog.metrics.values()) hurryRetiredFolds(metric);
    for (const metric of this.metricsWithRawEnded) metric.rawEndedAtMs = this.atMs;
  }

  private switchStream(stream: Stream, isResegmented: boolean): void {
    const { catalog, parts, atMs } = this;
    const { metric, storesRaw, storesNatives, fold } = stream;
    const { rule, foldKey } = catalog.planIndex.treatmentOf(metric.name, stream.segmentId);
    stream.readRule(catalog.planIndex);

    const isRefolded = foldKey !== fold?.spec.key;
    if (isResegmented) metric.resegmentedAtMs = atMs;
    if (isRefolded) {
      if (fold) metric.retired.push(new RetiredFold(parts, fold, atMs));
      stream.fold = catalog.beginFold(stream, atMs);
    } else if (fold && rule) {
      fold.schedule.delayMs = delayMsOf(rule);
    }

    const storesOther = storesRaw !== stream.storesRaw || storesNatives !== stream.storesNatives;
    if (isResegmented || isRefolded || storesOther) {
      this.changed.set(stream, { storesRaw, storesNatives, fold });
    }
  }

  private switchSeries(series: number, isResegmented: boolean): void {
    const { catalog } = this;
    const { table } = this.parts;
    const from = catalog.streamOf(series);
    const before = this.changed.get(from);
    if (!before) return;

    const to = isResegmented ? catalog.streamFor(from.metric, series) : from;
    catalog.exit(series, from);
    catalog.enter(series, to);
    if (to.fold !== before.fold) {
      if (before.fold) table.setFlag(series, Flag.draining, true);
      catalog.joinFold(series, to);
    }

    if (table.has(series, Flag.live)) {
      if (before.storesRaw && !to.storesRaw) this.endRaw(series, to.metric);
      if (!before.storesRaw && to.storesRaw) this.resumeRaw(series, to.metric);
    } else if (table.has(series, Flag.native) && before.storesNatives && !to.storesNatives) {
      this.endRaw(series, to.metric);
    }
  }

  private endRaw(series: number, metric: Metric): void {
    const latestMs = this.parts.table.reading(series, Reading.timestampMs);
    this.writeRaw(series, Math.max(this.atMs, latestMs + 1), undefined);
    this.metricsWithRawEnded.add(metric);
  }

  /** Sends the latest sample, so that an instant query need not wait for the next scrape. */
  private resumeRaw(series: number, metric: Metric): void {
    const { table } = this.parts;
    const latestMs = table.reading(series, Reading.timestampMs);
    if (this.atMs - latestMs >= LOOKBACK_MS) return;
    // The store takes nothing from before our stale marker, which may be a millisecond late.
    const timestampMs = Math.max(latestMs, metric.rawEndedAtMs + 2);
    this.writeRaw(series, timestampMs, table.reading(series, Reading.value));
  }

  private writeRaw(series: number, timestampMs: number, value: number | undefined): void {
    const { table, output } = this.parts;
    table.set(series, Field.batch, output.follow(table.get(series, Field.batch)));
    output.beginSeries(table.detail(series, Detail.labels));
    output.endWithSample(timestampMs, value);
    output.flushIfFull();
  }
}

function bordersOf({ segmentLabel, segments }: Plan): unknown {
  return [segmentLabel, new Map(segments.map(({ id, values }) => [id, new Set(values)]))];
}
