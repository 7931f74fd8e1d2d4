import type { SeriesCount } from "@/lib/aggregation/reports";

export function totalOf(counts: readonly SeriesCount[]): SeriesCount {
  return {
    received: counts.reduce((sum, { received }) => sum + received, 0),
    stored: counts.reduce((sum, { stored }) => sum + stored, 0),
  };
}
