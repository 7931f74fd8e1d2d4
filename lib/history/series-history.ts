import type { Census, SeriesCount } from "@/lib/aggregation/reports";
import type { Database } from "@/lib/db/database";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

/** The first sample in each step of this length is kept for this long. */
interface Tier {
  stepMs: number;
  keptMs: number;
}

export const SAMPLE_INTERVAL_MS = 5 * SECOND_MS;

/** Finest first. Each step is a multiple of the one before. */
const SEGMENT_TIERS: Tier[] = [
  { stepMs: SAMPLE_INTERVAL_MS, keptMs: HOUR_MS },
  { stepMs: MINUTE_MS, keptMs: DAY_MS },
  { stepMs: 15 * MINUTE_MS, keptMs: 14 * DAY_MS },
  { stepMs: 6 * HOUR_MS, keptMs: 400 * DAY_MS },
];

/** Coarser, as there can be thousands of rules. */
const RULE_TIERS: Tier[] = [
  { stepMs: 5 * MINUTE_MS, keptMs: 6 * HOUR_MS },
  { stepMs: 6 * HOUR_MS, keptMs: 30 * DAY_MS },
];

export interface HistoryPoint extends SeriesCount {
  atMs: number;
}

export interface HistoryQuery {
  nowMs: number;
  rangeMs: number;
  /** Without it, the sum of all segments. */
  segmentId?: string;
  /** Narrows it to the rule with this `metric` field. */
  metric?: string;
}

export interface History {
  stepMs: number;
  points: HistoryPoint[];
}

/** Series counts over time, thinned with age. */
export class SeriesHistory {
  /** Starts at zero, so the first sample of each run is kept the longest. */
  private previousAtMs = 0;

  constructor(private readonly db: Database) {}

  async record(census: Census, atMs: number): Promise<void> {
    const { segmentSample, ruleSample } = this.db;
    const at = new Date(atMs);
    const segmentStepMs = coarsestNewStep(SEGMENT_TIERS, this.previousAtMs, atMs);
    const ruleStepMs = coarsestNewStep(RULE_TIERS, this.previousAtMs, atMs);
    this.previousAtMs = atMs;

    if (segmentStepMs) {
      const data = census.segments.map(({ segmentId, received, stored }) => {
        return { at, stepMs: segmentStepMs, segmentId, received, stored };
      });
      await segmentSample.createMany({ data });
    }
    if (ruleStepMs) {
      const data = census.rules.map(({ segmentId, metric, received, stored }) => {
        return { at, stepMs: ruleStepMs, segmentId, metric, received, stored };
      });
      await ruleSample.createMany({ data });
      await ruleSample.deleteMany({ where: { OR: expired(RULE_TIERS, atMs) } });
      await segmentSample.deleteMany({ where: { OR: expired(SEGMENT_TIERS, atMs) } });
    }
  }

  async read({ nowMs, rangeMs, segmentId, metric }: HistoryQuery): Promise<History> {
    const tiers = metric === undefined ? SEGMENT_TIERS : RULE_TIERS;
    const { stepMs } = tiers.find(({ keptMs }) => keptMs >= rangeMs) ?? tiers[tiers.length - 1];
    const where = { segmentId, stepMs: { gte: stepMs }, at: { gte: new Date(nowMs - rangeMs) } };
    const sums = { _sum: { received: true, stored: true }, orderBy: { at: "asc" } } as const;
    const rows =
      metric === undefined
        ? await this.db.segmentSample.groupBy({ by: ["at"], where, ...sums })
        : await this.db.ruleSample.groupBy({ by: ["at"], where: { ...where, metric }, ...sums });

    const points = rows.map(({ at, _sum }) => ({
      atMs: at.getTime(),
      received: _sum.received ?? 0,
      stored: _sum.stored ?? 0,
    }));
    return { stepMs, points };
  }
}

function coarsestNewStep(tiers: Tier[], previousMs: number, nowMs: number): number | undefined {
  const isNew = ({ stepMs }: Tier): boolean =>
    Math.floor(nowMs / stepMs) > Math.floor(previousMs / stepMs);
  return tiers.findLast(isNew)?.stepMs;
}

function expired(tiers: Tier[], nowMs: number): Array<{ stepMs: number; at: { lt: Date } }> {
  return tiers.map(({ stepMs, keptMs }) => ({ stepMs, at: { lt: new Date(nowMs - keptMs) } }));
}
