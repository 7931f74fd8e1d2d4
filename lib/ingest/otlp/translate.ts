import type { MetricType } from "@/lib/inventory/metadata";
import type { Series } from "@/lib/remote-write/write-request";
import { LOOKBACK_MS } from "@/lib/rules/rule";
import { MINUTE_MS } from "@/lib/time/duration";
import type { WriteBuilder } from "../write-builder";
import { metricNameOf, unitWordsOf } from "./names";
import { PointError, PointTranslator, type PointContext } from "./points";
import { DELTA, type KeyValue, type Metric, type Point, type ResourceMetrics } from "./schema";
import { labelsOf, textOf } from "./values";

const IDENTIFYING_KEYS = ["service.namespace", "service.name", "service.instance.id"];
/** `target_info` goes no further back than this from a resource's latest point. */
const MAX_INFO_SPAN_MS = 60 * MINUTE_MS;

/** Turns OTLP metrics into series, with the names and labels that Prometheus would give them. */
export class OtlpTranslator {
  points = 0;
  rejectedPoints = 0;
  /** Why the first of those was rejected. */
  complaint: string | undefined;
  private targetLabels: Record<string, string> = {};
  private earliestMs = Infinity;
  private latestMs = -Infinity;

  constructor(
    private readonly builder: WriteBuilder,
    private readonly idEncoding: PointContext["idEncoding"],
  ) {}

  addResource({ resource, scopeMetrics }: ResourceMetrics): void {
    const attributes = resource?.attributes ?? [];
    this.targetLabels = targetLabelsOf(attributes);
    this.earliestMs = Infinity;
    this.latestMs = -Infinity;
    for (const scope of scopeMetrics) {
      for (const metric of scope.metrics) this.addMetric(metric);
    }
    this.addTargetInfo(attributes.filter(({ key }) => !IDENTIFYING_KEYS.includes(key)));
  }

  private addMetric(metric: Metric): void {
    const { gauge, sum, histogram, exponentialHistogram, summary } = metric;
    if (gauge) {
      this.addPoints(metric, "gauge", { dataPoints: gauge.dataPoints }, (to, point) =>
        to.number(point),
      );
    } else if (sum) {
      const type = sum.isMonotonic ? "counter" : "gauge";
      this.addPoints(metric, type, sum, (to, point) => to.number(point));
    } else if (histogram) {
      this.addPoints(metric, "histogram", histogram, (to, point) => to.histogram(point));
    } else if (exponentialHistogram) {
      this.addPoints(metric, "histogram", exponentialHistogram, (to, point) =>
        to.exponential(point),
      );
    } else if (summary) {
      this.addPoints(metric, "summary", summary, (to, point) => to.summary(point));
    }
  }

  private addPoints<Kind extends Point>(
    metric: Metric,
    type: MetricType,
    data: { dataPoints: Kind[]; aggregationTemporality?: number },
    translate: (translator: PointTranslator, point: Kind) => Iterable<Series>,
  ): void {
    const { builder, targetLabels, idEncoding } = this;
    const name = metricNameOf(metric.name, metric.unit, type);
    const isDelta = data.aggregationTemporality === DELTA;
    const unit = unitWordsOf(metric.unit).join("_");
    if (name !== "") builder.describe({ family: name, type, help: metric.description, unit });

    for (const point of data.dataPoints) {
      this.points++;
      try {
        const translator = new PointTranslator({ name, targetLabels, isDelta, idEncoding }, point);
        for (const series of translate(translator, point)) builder.add(series);
        this.earliestMs = Math.min(this.earliestMs, translator.timestampMs);
        this.latestMs = Math.max(this.latestMs, translator.timestampMs);
      } catch (error) {
        if (!(error instanceof PointError)) throw error;
        this.rejectedPoints++;
        this.complaint ??= `Metric ${JSON.stringify(metric.name.slice(0, 200))}: ${error.message}.`;
      }
    }
  }

  /** Written often enough that a join finds it at every point of the resource. */
  private addTargetInfo(attributes: KeyValue[]): void {
    const { targetLabels, latestMs } = this;
    const hasTarget = Object.keys(targetLabels).length > 0;
    if (attributes.length === 0 || !hasTarget || latestMs === -Infinity) return;

    const timesMs: number[] = [];
    const firstMs = Math.max(this.earliestMs, latestMs - MAX_INFO_SPAN_MS);
    for (let atMs = firstMs; atMs < latestMs; atMs += LOOKBACK_MS / 2) timesMs.push(atMs);
    this.builder.describe({
      family: "target_info",
      type: "gauge",
      help: "Target metadata",
      unit: "",
    });
    this.builder.add({
      labels: { ...labelsOf(attributes), ...targetLabels, __name__: "target_info" },
      samples: [...timesMs, latestMs].map((timestampMs) => ({ timestampMs, value: 1 })),
    });
  }
}

function targetLabelsOf(attributes: KeyValue[]): Record<string, string> {
  const [namespace, name, instance] = IDENTIFYING_KEYS.map((wanted) =>
    textOf(attributes.find(({ key }) => key === wanted)?.value),
  );
  const job = name && namespace ? `${namespace}/${name}` : name;
  return { ...(job && { job }), ...(instance && { instance }) };
}
