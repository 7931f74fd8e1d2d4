import type { HistoryPoint } from "@/lib/history/series-history";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

export const AXIS = {
  axisLine: false,
  tickLine: false,
  tick: { fill: "var(--muted)", fontSize: 11 },
};

const MAX_TICKS = 8;
const MISSED_STEPS_IN_A_GAP = 3;
const TICK_STEPS_MS = [
  ...[5, 10, 15, 30].map((seconds) => seconds * SECOND_MS),
  ...[1, 2, 5, 10, 15, 30].map((minutes) => minutes * MINUTE_MS),
  ...[1, 3, 6, 12].map((hours) => hours * HOUR_MS),
  ...[1, 2, 7].map((days) => days * DAY_MS),
];

/** Ticks on round local times, and a format that is as fine as they are. */
export function timeTicks(
  fromMs: number,
  toMs: number,
): { ticks: number[]; format(atMs: number): string } {
  const stepMs = TICK_STEPS_MS.find((step) => (toMs - fromMs) / step <= MAX_TICKS) ?? 60 * DAY_MS;
  const offsetMs = new Date(toMs).getTimezoneOffset() * MINUTE_MS;
  const ticks = [];
  for (
    let atMs = Math.ceil((fromMs - offsetMs) / stepMs) * stepMs + offsetMs;
    atMs <= toMs;
    atMs += stepMs
  ) {
    ticks.push(atMs);
  }

  const second = stepMs < MINUTE_MS ? "2-digit" : undefined;
  const { format } = new Intl.DateTimeFormat(
    "en-US",
    stepMs >= DAY_MS
      ? { month: "short", day: "numeric" }
      : { hour: "2-digit", minute: "2-digit", second, hourCycle: "h23" },
  );
  return { ticks, format };
}

/** Adds a point without counts wherever nothing was counted, so that no line is drawn across. */
export function withGaps(
  points: readonly HistoryPoint[],
  stepMs: number,
): Array<Partial<HistoryPoint>> {
  return points.flatMap((point, index) => {
    const isAfterGap =
      index > 0 && point.atMs - points[index - 1].atMs > MISSED_STEPS_IN_A_GAP * stepMs;
    return isAfterGap ? [{ atMs: point.atMs - stepMs }, point] : point;
  });
}
