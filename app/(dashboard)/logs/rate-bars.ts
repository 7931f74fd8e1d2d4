import { RATE_SECONDS, type LogRate, type RatePoint } from "@/lib/logs/entry";
import { SEVERITIES } from "@/lib/syslog/message";
import { SECOND_MS } from "@/lib/time/duration";
import { levelOf, LEVELS } from "./levels";

/** The chart starts with a short span, and takes a longer one as there are lines to fill it. */
const SHORT_SPANS_MS = [60 * SECOND_MS, 120 * SECOND_MS];
const LONGEST_SPAN_MS = RATE_SECONDS * SECOND_MS;
const BARS = 60;
const RECENT_MS = 5 * SECOND_MS;

export interface RateBar {
  atMs: number;
  /** Lines a second, by the level's id. Undefined if none of its seconds could be counted. */
  rates: Record<string, number> | undefined;
}

export function barsOf({ points, endMs }: LogRate): RateBar[] {
  const filledMs = endMs - (points.find(({ counts }) => counts.some(Boolean))?.atMs ?? endMs);
  const spanMs = SHORT_SPANS_MS.find((each) => each >= filledMs) ?? LONGEST_SPAN_MS;
  const barMs = spanMs / BARS;
  const startMs = Math.ceil(endMs / barMs) * barMs - spanMs;

  return Array.from({ length: BARS }, (_, index) => {
    const atMs = startMs + index * barMs;
    const seconds = points.filter((point) => point.atMs >= atMs && point.atMs < atMs + barMs);
    return { atMs, rates: seconds.length > 0 ? meanByLevel(seconds) : undefined };
  });
}

/** Each run of bars that could not be counted, by the times of its first and its last. */
export function gapsIn(bars: readonly RateBar[]): Array<{ firstMs: number; lastMs: number }> {
  const gaps = [];
  for (const [index, { atMs, rates }] of bars.entries()) {
    if (rates) continue;
    if (index === 0 || bars[index - 1].rates) gaps.push({ firstMs: atMs, lastMs: atMs });
    else gaps[gaps.length - 1].lastMs = atMs;
  }
  return gaps;
}

/** Lines a second of late. */
export function recentRateOf({ points, endMs }: LogRate): number | undefined {
  const seconds = points.filter(({ atMs }) => atMs >= endMs - RECENT_MS);
  if (seconds.length === 0) return undefined;
  const lines = seconds.flatMap(({ counts }) => counts).reduce((sum, count) => sum + count, 0);
  return lines / seconds.length;
}

/** A line without a severity counts as Info. */
function meanByLevel(seconds: readonly RatePoint[]): Record<string, number> {
  const rates = Object.fromEntries(LEVELS.map(({ id }) => [id, 0]));
  for (const { counts } of seconds) {
    for (const [index, count] of counts.entries()) {
      rates[levelOf(SEVERITIES[index])?.id ?? "info"] += count / seconds.length;
    }
  }
  return rates;
}
