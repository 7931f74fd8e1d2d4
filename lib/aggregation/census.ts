import type { SeriesListing } from "@/lib/inventory/inventory";
import type { Rule } from "@/lib/rules/rule";
import { IntList } from "@/lib/series/int-list";
import { Detail, Flag, type SeriesTable } from "@/lib/series/series-table";
import type { Catalog } from "./catalog";
import type { Census, RuleCount, SegmentCount, SeriesCount } from "./reports";
import type { Stream } from "./stream";

export function takeCensus(catalog: Catalog): Census {
  const segments = new Map<string, SegmentCount>(
    catalog.planIndex.segmentIds.map((id) => [id, { segmentId: id, received: 0, stored: 0 }]),
  );
  const rules = new Map<Rule, RuleCount>();

  for (const stream of catalog.allStreams()) {
    const segment = segments.get(stream.segmentId);
    if (segment) addStream(segment, stream);
    if (!stream.ruling) continue;

    const { rule, ownerId } = stream.ruling;
    const count = rules.get(rule) ?? {
      segmentId: ownerId,
      metric: rule.metric,
      received: 0,
      stored: 0,
      nativeHistograms: 0,
    };
    rules.set(rule, count);
    addStream(count, stream);
    if (stream.fold) count.nativeHistograms += stream.counts.natives;
  }
  return { segments: [...segments.values()], rules: [...rules.values()] };
}

/** For aggregators that have no series in common. */
export function addCensuses(
  censuses: ReadonlyArray<Pick<Census, "segments"> & Partial<Census>>,
): Census {
  const segments = new Map<string, SegmentCount>();
  const rules = new Map<string, RuleCount>();
  for (const census of censuses) {
    for (const count of census.segments) {
      segments.set(count.segmentId, {
        ...count,
        ...addCounts(count, segments.get(count.segmentId)),
      });
    }
    for (const count of census.rules ?? []) {
      const key = `${count.segmentId} ${count.metric}`;
      const nativeHistograms = count.nativeHistograms + (rules.get(key)?.nativeHistograms ?? 0);
      rules.set(key, { ...count, ...addCounts(count, rules.get(key)), nativeHistograms });
    }
  }
  return { segments: [...segments.values()], rules: [...rules.values()] };
}

function addCounts(one: SeriesCount, other: SeriesCount = { received: 0, stored: 0 }): SeriesCount {
  return { received: one.received + other.received, stored: one.stored + other.stored };
}

function addStream(count: SeriesCount, stream: Stream): void {
  const { floats, natives } = stream.counts;
  count.received += floats + natives;
  if (stream.storesRaw) count.stored += floats;
  if (stream.storesNatives) count.stored += natives;
  if (floats > 0) count.stored += stream.fold?.outputCount ?? 0;
}

export function listActiveSeries(table: SeriesTable): Omit<SeriesListing, "metadata"> {
  const floats = new IntList();
  const natives = new IntList();
  for (let series = 0; series < table.end; series++) {
    if (table.has(series, Flag.live)) floats.push(table.detail(series, Detail.labels));
    if (table.has(series, Flag.native)) natives.push(table.detail(series, Detail.labels));
  }
  return { floats: floats.view(), nativeHistograms: natives.view() };
}
