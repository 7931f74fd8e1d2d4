import { DEFAULT_SEGMENT_ID, EMPTY_PLAN, PlanIndex, type Plan } from "@/lib/rules/plan";
import { delayMsOf, intervalMsOf } from "@/lib/rules/rule";
import { Detail, Field, Flag } from "@/lib/series/series-table";
import { Fold, type FoldState } from "./fold/fold";
import { foldSpecOf } from "./fold/fold-spec";
import { RetiredFold, type RetiredFoldState } from "./fold/retired-fold";
import { Schedule } from "./fold/schedule";
import type { Parts } from "./parts";
import { hurryRetiredFolds, Stream, type Metric, type StreamCounts } from "./stream";

interface MetricState extends Omit<Metric, "streams" | "retired"> {
  streams: Array<{ id: number; segmentId: string; counts: StreamCounts; fold?: FoldState }>;
  retired: RetiredFoldState[];
}

export interface CatalogState {
  plan: Plan;
  watchingSinceMs: number;
  metrics: MetricState[];
  freeStreamIds: number[];
  streamIdEnd: number;
}

/** Sorts the known series into metrics and streams, and gives each stream what its rule asks for. */
export class Catalog {
  planIndex: PlanIndex;
  /** Set if rules were in force before we had seen any series: windows begun earlier are partial. */
  watchingSinceMs: number;
  /** By the pair of their name. */
  readonly metrics = new Map<number, Metric>();
  /** By id. A free id keeps its last stream, to which no series points. */
  readonly streams: Stream[] = [];
  private readonly freeStreamIds: number[];
  private streamIdEnd: number;

  constructor(
    private readonly parts: Parts,
    state?: CatalogState,
  ) {
    this.planIndex = new PlanIndex(state?.plan ?? EMPTY_PLAN);
    this.watchingSinceMs = state?.watchingSinceMs ?? -Infinity;
    this.freeStreamIds = state?.freeStreamIds ?? [];
    this.streamIdEnd = state?.streamIdEnd ?? 0;
    for (const metric of state?.metrics ?? []) this.restoreMetric(metric);
  }

  /** Takes in a series that is new to the table. */
  add(series: number, namePair: number): void {
    const metric = this.metrics.get(namePair) ?? this.addMetric(namePair);
    const stream = this.streamFor(metric, series);
    this.enter(series, stream);
    this.joinFold(series, stream);
    for (const retired of metric.retired) {
      if (retired.adopt(series)) this.parts.table.setFlag(series, Flag.draining, true);
    }
  }

  /** Lets go of a series that is about to leave the table. */
  remove(series: number): void {
    const { table } = this.parts;
    const stream = this.streamOf(series);
    if (stream.fold) {
      const position = table.detail(series, Detail.memberPosition);
      stream.fold.leave(position);
      table.setDetail(stream.fold.members.values[position], Detail.memberPosition, position);
    }
    this.exit(series, stream);
    this.removeIfEmpty(stream);
  }

  streamOf(series: number): Stream {
    return this.streams[this.parts.table.get(series, Field.stream)];
  }

  /** The stream where a series belongs under the present plan. */
  streamFor(metric: Metric, series: number): Stream {
    const { table, labelSets } = this.parts;
    const label = this.planIndex.plan.segmentLabel;
    const segmentId =
      label === null
        ? DEFAULT_SEGMENT_ID
        : this.planIndex.segmentOf(labelSets.valueOf(table.detail(series, Detail.labels), label));
    return metric.streams.get(segmentId) ?? this.addStream(metric, segmentId);
  }

  enter(series: number, stream: Stream): void {
    this.parts.table.set(series, Field.stream, stream.id);
    stream.counts.series++;
    stream.countActive(this.parts.table.get(series, Field.flags), 1);
  }

  exit(series: number, stream: Stream): void {
    stream.counts.series--;
    stream.countActive(this.parts.table.get(series, Field.flags), -1);
  }

  joinFold(series: number, { fold }: Stream): void {
    if (!fold) return;
    const { table } = this.parts;
    table.setDetail(series, Detail.memberPosition, fold.members.length);
    table.set(series, Field.group, fold.join(series));
  }

  /** A new fold for the stream, if the present plan asks for one. */
  beginFold({ metric, segmentId }: Stream, startsAfterMs: number): Fold | undefined {
    const spec = foldSpecOf(this.planIndex, metric.name, segmentId);
    if (!spec) return undefined;
    const intervalMs = intervalMsOf(spec.rule);
    const timing = { intervalMs, delayMs: delayMsOf(spec.rule), startsAfterMs };
    const schedule = Schedule.begin(timing, this.parts.horizon.atMs);
    const fold = new Fold(this.parts, { spec, schedule });
    fold.schedule.markIncomplete(-Infinity, this.watchingSinceMs + intervalMs);
    return fold;
  }

  removeIfEmpty(stream: Stream): void {
    if (stream.counts.series > 0) return;
    const { metric } = stream;
    stream.fold?.dispose();
    stream.fold = undefined;
    metric.streams.delete(stream.segmentId);
    this.freeStreamIds.push(stream.id);
    if (metric.streams.size === 0) this.metrics.delete(metric.namePair);
  }

  *allStreams(): Generator<Stream> {
    for (const metric of this.metrics.values()) yield* metric.streams.values();
  }

  save(): CatalogState {
    const metrics = [...this.metrics.values()].map((metric) => ({
      ...metric,
      streams: [...metric.streams.values()].map(({ id, segmentId, counts, fold }) => ({
        id,
        segmentId,
        counts,
        fold: fold?.save(),
      })),
      retired: metric.retired.map((retired) => retired.save()),
    }));
    const { watchingSinceMs, freeStreamIds, streamIdEnd } = this;
    return { plan: this.planIndex.plan, watchingSinceMs, metrics, freeStreamIds, streamIdEnd };
  }

  private addMetric(namePair: number): Metric {
    const metric: Metric = {
      name: this.parts.labelSets.pairs.valueOf(namePair),
      namePair,
      streams: new Map(),
      retired: [],
      resegmentedAtMs: -Infinity,
      rawEndedAtMs: -Infinity,
    };
    this.metrics.set(namePair, metric);
    return metric;
  }

  private addStream(metric: Metric, segmentId: string): Stream {
    const stream = new Stream(this.freeStreamIds.pop() ?? this.streamIdEnd++, metric, segmentId);
    this.register(stream);
    stream.fold = this.beginFold(stream, metric.resegmentedAtMs);
    hurryRetiredFolds(metric);
    return stream;
  }

  private register(stream: Stream): void {
    stream.readRule(this.planIndex);
    stream.metric.streams.set(stream.segmentId, stream);
    // Filled up to the id, as an array with holes is slower to read.
    while (this.streams.length < stream.id) this.streams.push(stream);
    this.streams[stream.id] = stream;
  }

  private restoreMetric(state: MetricState): void {
    const { parts } = this;
    const retired = state.retired.map(
      ({ fold, retiredAtMs }) => new RetiredFold(parts, new Fold(parts, fold), retiredAtMs),
    );
    const metric: Metric = { ...state, streams: new Map(), retired };
    this.metrics.set(metric.namePair, metric);
    for (const { id, segmentId, counts, fold } of state.streams) {
      const stream = new Stream(id, metric, segmentId, counts);
      this.register(stream);
      stream.fold = fold && new Fold(parts, fold);
    }
  }
}
