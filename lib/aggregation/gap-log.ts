import type { Gap } from "./reports";

const MAX_GAPS = 200;

/** The windows that were left out, for the query API to warn of. */
export class GapLog {
  constructor(public gaps: Gap[] = []) {}

  add(metric: string, fromMs: number, toMs: number, intervalMs: number): void {
    const adjoining = this.gaps.findLast(
      (gap) =>
        (gap.metric ?? metric) === metric &&
        fromMs >= gap.fromMs &&
        fromMs <= gap.toMs + intervalMs,
    );
    if (adjoining) adjoining.toMs = Math.max(adjoining.toMs, toMs);
    else this.gaps.push({ metric, fromMs, toMs });
    if (this.gaps.length > MAX_GAPS) this.gaps = mergeOverlapping(this.gaps).slice(-MAX_GAPS / 2);
  }
}

/** One outage leaves a gap in every metric, and one span without a name can stand for them all. */
function mergeOverlapping(gaps: Gap[]): Gap[] {
  const merged: Gap[] = [];
  for (const gap of gaps.toSorted((a, b) => a.fromMs - b.fromMs)) {
    const last = merged.at(-1);
    if (last && gap.fromMs <= last.toMs) {
      merged[merged.length - 1] = { fromMs: last.fromMs, toMs: Math.max(last.toMs, gap.toMs) };
    } else {
      merged.push(gap);
    }
  }
  return merged;
}
