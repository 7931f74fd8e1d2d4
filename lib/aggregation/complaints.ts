import { formatDuration } from "@/lib/time/duration";

const SHOWN_CHARACTERS = 300;

/** Spells a series as PromQL does, cut to a length that suits a log line. */
export function describeSeries(labels: Iterable<readonly [name: string, value: string]>): string {
  let metric = "";
  const others: string[] = [];
  for (const [name, value] of labels) {
    if (name === "__name__" && metric === "") metric = value;
    else others.push(`${name}=${JSON.stringify(value.slice(0, SHOWN_CHARACTERS))}`);
  }
  const text = `${metric}{${others.join(",")}}`;
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
}

export function tooOld(series: string, ageMs: number, delayMs: number): string {
  return (
    `a sample of ${series} is ${describeSpan(ageMs)} old, and its rule waits ` +
    `${formatDuration(delayMs)} for samples; send sooner, or raise the rule's aggregation_delay`
  );
}

export function tooFarAhead(series: string, leadMs: number, limitMs: number): string {
  return (
    `a sample of ${series} is ${describeSpan(leadMs)} ahead of our clock, and the limit is ` +
    `${formatDuration(limitMs)}; check the sender's clock and the unit of its timestamps`
  );
}

export function overSeriesLimit(limit: number): string {
  return (
    `a new series would exceed the limit of ${limit} series; send fewer, or raise ` +
    "METRICFOLD_MAX_ACTIVE_SERIES"
  );
}

function describeSpan(spanMs: number): string {
  return formatDuration(Math.ceil(Math.max(spanMs, 0) / 1000) * 1000);
}
