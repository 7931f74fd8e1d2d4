import type { Line } from "@/lib/query/lines";

/** Sums in another order differ by about this much. */
const ROUNDING = 1e-9;

/** One series of an answer, in both forms. */
export interface LinePair {
  name: string;
  raw: Line["points"];
  aggregated: Line["points"];
  /** The widest gap between the two, as a share of the highest value. 1 if either is missing. */
  deviation: number;
}

/** Pairs the series of two answers, those that differ the most first. */
export function compareAnswers(raw: readonly Line[], aggregated: readonly Line[]): LinePair[] {
  const pointsByName = (lines: readonly Line[]): Map<string, Line["points"]> =>
    new Map(lines.map(({ name, points }) => [name, points]));
  const [rawByName, aggregatedByName] = [raw, aggregated].map(pointsByName);

  return [...new Set([...rawByName.keys(), ...aggregatedByName.keys()])]
    .map((name) => {
      const forms = {
        raw: rawByName.get(name) ?? [],
        aggregated: aggregatedByName.get(name) ?? [],
      };
      return { name, ...forms, deviation: deviationOf(forms.raw, forms.aggregated) };
    })
    .sort((one, other) => other.deviation - one.deviation);
}

function deviationOf(raw: Line["points"], aggregated: Line["points"]): number {
  const others = new Map(aggregated);
  let [widestGap, peak, shared] = [0, 0, 0];
  for (const [atMs, value] of raw) {
    const other = others.get(atMs);
    if (other === undefined) continue;
    shared++;
    if (value === null || other === null) {
      if (value !== other) return 1;
      continue;
    }
    widestGap = Math.max(widestGap, Math.abs(value - other));
    peak = Math.max(peak, Math.abs(value), Math.abs(other));
  }
  if (shared === 0) return 1;
  return widestGap <= peak * ROUNDING ? 0 : widestGap / peak;
}

/** Such as "0.42%". */
export function formatDeviation(deviation: number): string {
  const percent = deviation * 100;
  return percent < 0.01 ? "under 0.01%" : `${Number(percent.toPrecision(2))}%`;
}
