import type { Sample } from "@/lib/remote-write/write-request";
import { PlanIndex, type Plan } from "@/lib/rules/plan";
import { dropsLabel, intervalMsOf, type Aggregation, type Rule } from "@/lib/rules/rule";
import { MINUTE_MS } from "@/lib/time/duration";
import { keyOf, valueAt } from "./model-store";

type Labels = Record<string, string>;

interface Input {
  labels: Labels;
  /** `order` places its arrival among the changes of plan. */
  samples: Array<Sample & { order: number }>;
}

/** The time in which one metric of one segment is folded in one way. */
export interface Era {
  metric: string;
  segmentId: string;
  planIndex: PlanIndex;
  rule: Rule;
  order: number;
  fromMs: number;
  toMs: number;
}

export interface Expected {
  /** Undefined where the output needs no point. */
  value: number | undefined;
  /** Of a `sum:counter`, whether it has a point or not. */
  total: number | undefined;
}

/** Remembers every sample, and works each window out from all of them by the definitions alone. */
export class NaiveModel {
  readonly eras: Era[] = [];
  readonly inputs = new Map<string, Input>();
  private readonly openEras = new Map<string, Era>();
  private order = 0;

  constructor(private readonly metrics: string[]) {}

  write(labels: Labels, sample: Sample): void {
    const input = this.inputs.get(keyOf(labels)) ?? { labels, samples: [] };
    this.inputs.set(keyOf(labels), input);
    const last = input.samples.at(-1);
    const beatsMarker =
      last?.value === "stale" &&
      sample.value !== "stale" &&
      sample.timestampMs === last.timestampMs;
    if (!last || sample.timestampMs > last.timestampMs || beatsMarker) {
      input.samples.push({ ...sample, order: this.order });
    }
  }

  follow(plan: Plan, atMs: number): void {
    const planIndex = new PlanIndex(plan);
    const ending = new Map(this.openEras);
    this.order++;
    for (const metric of this.metrics) {
      for (const segmentId of planIndex.segmentIds) {
        const { rule, foldKey } = planIndex.treatmentOf(metric, segmentId);
        if (!rule || !foldKey || ending.delete(metric + foldKey)) continue;
        const { order } = this;
        const era = { metric, segmentId, planIndex, rule, order, fromMs: atMs, toMs: Infinity };
        this.eras.push(era);
        this.openEras.set(metric + foldKey, era);
      }
    }
    for (const [key, era] of ending) {
      // A fold exists only while it has series, so one whose very first samples are still on their
      // way when its rule ends has nowhere to put them.
      const isFed = [...this.inputs.values()].some(
        ({ labels, samples }) =>
          covers(era, labels) && samples.at(-1)!.timestampMs > atMs - 10 * MINUTE_MS,
      );
      era.toMs = isFed ? atMs : atMs - 2 * MINUTE_MS;
      this.openEras.delete(key);
    }
  }

  /** By the key of each output's labels. */
  outputsAt(era: Era, endMs: number): Map<string, Expected> {
    const groups = new Map<string, { labels: Labels; inputs: Input[] }>();
    for (const input of this.inputs.values()) {
      if (!covers(era, input.labels)) continue;
      const labels = outputLabelsOf(era, input.labels);
      const group = groups.get(keyOf(labels)) ?? { labels, inputs: [] };
      groups.set(keyOf(labels), group);
      group.inputs.push(input);
    }

    const outputs = new Map<string, Expected>();
    for (const { labels, inputs } of groups.values()) {
      for (const aggregation of era.rule.aggregations ?? []) {
        const value = aggregate(aggregation, inputs, era, endMs);
        const total = aggregation === "sum:counter" ? totalOf(inputs, era, endMs) : undefined;
        outputs.set(keyOf({ ...labels, __aggregation__: aggregation }), { value, total });
      }
    }
    return outputs;
  }
}

/** Whether an input, or an output, is of the era's metric and segment. */
export function covers({ metric, segmentId, planIndex }: Era, labels: Labels): boolean {
  const value = labels[planIndex.plan.segmentLabel ?? ""] ?? "";
  return (
    labels.__name__ === metric && (labels.__segment__ ?? planIndex.segmentOf(value)) === segmentId
  );
}

function outputLabelsOf({ rule, planIndex, segmentId }: Era, labels: Labels): Labels {
  const lost = Object.keys(labels).filter((name) => dropsLabel(rule, name));
  const dropped = (rule.drop_labels ?? lost).toSorted().join(",");
  return {
    ...Object.fromEntries(Object.entries(labels).filter(([name]) => !lost.includes(name))),
    ...(dropped && { __dropped_labels__: dropped }),
    ...(planIndex.marksSegment(rule, segmentId) && { __segment__: segmentId }),
  };
}

function aggregate(aggregation: Aggregation, inputs: Input[], era: Era, endMs: number) {
  const values = inputs.flatMap(({ samples }) => valueAt(samples, endMs) ?? []);
  if (aggregation === "sum:counter") {
    const totalAt = (atMs: number) => totalOf(inputs, era, atMs);
    const previousEndMs = endMs - intervalMsOf(era.rule);
    const hasGrown = totalAt(endMs) > totalAt(previousEndMs);
    return values.length > 0 || hasGrown ? totalAt(endMs) : undefined;
  }
  if (values.length === 0) return undefined;
  if (aggregation === "count") return values.length;
  if (aggregation === "sum") return sum(values);
  const numbers = values.filter((value) => !Number.isNaN(value));
  return numbers.length > 0 ? Math[aggregation](...numbers) : NaN;
}

function totalOf(inputs: Input[], era: Era, untilMs: number): number {
  return sum(inputs.map((input) => increaseOf(input, era, untilMs)));
}

function increaseOf({ samples }: Input, era: Era, untilMs: number): number {
  let total = 0;
  let baseline: number | undefined;
  for (const [index, { timestampMs, value, order }] of samples.entries()) {
    if (timestampMs > untilMs) break;
    if (index > 0 && timestampMs - samples[index - 1].timestampMs > 15 * MINUTE_MS) {
      baseline = undefined;
    }
    if (value === "stale" || !Number.isFinite(value)) continue;
    if (baseline !== undefined && order >= era.order) {
      total += value < baseline ? value : value - baseline;
    }
    baseline = value;
  }
  return total;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
