import { newestWindowEndMs } from "@/lib/aggregation/reports";
import { messageOf } from "@/lib/errors/user-error";
import type { Reader } from "@/lib/impact/impact";
import type { Expr } from "@/lib/promql/ast";
import { admits, METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import { analyzeQuery } from "@/lib/promql/needs";
import { printQuery } from "@/lib/promql/print";
import { linesOf, type Line } from "@/lib/query/lines";
import type { QueryApi } from "@/lib/query/options";
import { Reach, type QueryTimes } from "@/lib/query/reach";
import { delayMsOf, intervalMsOf } from "@/lib/rules/rule";
import { plural } from "@/lib/text/plural";
import type { Usage } from "@/lib/usage/usage";
import { compareAnswers, type LinePair } from "./compare-answers";
import { toRunnable } from "./runnable-query";
import type { Trial } from "./trial";

const MAX_QUERIES = 50;
const MAX_POINTS = 120;
const MAX_LINES = 5;

export interface Finding extends Usage {
  outcome: "same" | "different" | "broken" | "no-data";
  explanation: string;
  /** The largest of the series' deviations. */
  deviation?: number;
  /** When the trial will cover the query's range, if it does not yet. */
  readyAtMs?: number;
  /** The series that differ the most. */
  lines: LinePair[];
}

export interface TrialReport {
  trial: Trial;
  /** How many known queries read the metric. */
  queryCount: number;
  /** On the weightiest of them. */
  findings: Finding[];
}

export interface Bench {
  evaluate: QueryApi["evaluate"];
  /** How far the store has the aggregator's output. */
  publishedThroughMs: number;
  scrapeIntervalMs: number;
}

type Judgement = Omit<Finding, keyof Usage>;

/** Runs each reader's query on the raw and on the aggregated series in the store. */
export async function reportOn(
  trial: Trial,
  readers: Reader[],
  bench: Bench,
): Promise<TrialReport> {
  const findings: Finding[] = [];
  // One at a time, as the store has other work.
  for (const { usage, breakage } of readers.slice(0, MAX_QUERIES)) {
    const tree = toRunnable(usage, bench.scrapeIntervalMs);
    const judgement = tree
      ? await judge(trial, tree, bench)
      : noData("It does not parse, or has a variable that is not a filter's value.");
    // What the rule lacks breaks a query even where today's data does not show it.
    const verdict = breakage && ({ outcome: "broken", explanation: breakage } as const);
    findings.push({ ...usage, ...judgement, ...verdict });
  }
  return { trial, queryCount: readers.length, findings };
}

async function judge(trial: Trial, tree: Expr, bench: Bench): Promise<Judgement> {
  const { rule, startedAtMs } = trial;
  if (startedAtMs === undefined) return noData("The aggregation worker has not begun the trial.");

  const stepMs = intervalMsOf(rule);
  const firstWindowEndMs = (Math.floor(startedAtMs / stepMs) + 1) * stepMs;
  const coveredFromMs = firstWindowEndMs + Math.ceil(lookBackOf(tree, trial) / stepMs) * stepMs;
  const endMs = newestWindowEndMs(rule, bench.publishedThroughMs);
  if (coveredFromMs === Infinity) return noData("It reads at a time of its own choosing.");
  if (endMs < coveredFromMs) {
    const readyAtMs = coveredFromMs + delayMsOf(rule);
    return { ...noData("The aggregates do not cover its range yet."), readyAtMs };
  }

  const times = { startMs: Math.max(coveredFromMs, endMs - MAX_POINTS * stepMs), endMs, stepMs };
  try {
    return await runBothForms(printQuery(tree), times, bench);
  } catch (error) {
    return noData(`The store did not answer it: ${messageOf(error)}`);
  }
}

async function runBothForms(query: string, times: QueryTimes, bench: Bench): Promise<Judgement> {
  const raw = await bench.evaluate({ query, times, form: "raw" });
  const aggregated = await bench.evaluate({ query, times, form: "aggregated" });
  if (raw.mapping.refusal) return noData(raw.mapping.refusal.message);

  // Another rule with a longer delay may have cut either answer short.
  const endMs = Math.min(raw.mapping.times.endMs, aggregated.mapping.times.endMs);
  const [rawLines, aggregatedLines] = [raw, aggregated].map(({ data }) =>
    until(endMs, linesOf(data?.result ?? [])),
  );
  const pairs = compareAnswers(rawLines, aggregatedLines);
  const lines = pairs.slice(0, MAX_LINES);

  const { refusal, warnings } = aggregated.mapping;
  if (refusal) return { outcome: "broken", explanation: refusal.message, lines };
  if (pairs.length === 0) return noData("Neither form gives any series.");
  if (aggregatedLines.length === 0 && warnings.length > 0) {
    return { ...noData(warnings[0].message), lines };
  }
  const { deviation } = pairs[0];
  const outcome = deviation === 0 ? "same" : "different";
  return { outcome, explanation: describe(pairs), deviation, lines };
}

function describe(pairs: LinePair[]): string {
  const all = plural(pairs.length, "series", "series");
  const unmatched = pairs.filter(({ raw, aggregated }) => !raw.length || !aggregated.length);
  if (unmatched.length > 0) return `${unmatched.length} of ${all} came from one form only.`;
  const differing = pairs.filter(({ deviation }) => deviation > 0);
  if (differing.length === 0) return `Both forms give the same values in ${all}.`;
  return `The values differ in ${differing.length} of ${all}.`;
}

/** How long before its own time a query reads the metric. */
function lookBackOf(tree: Expr, { metric }: Trial): number {
  const spans = analyzeQuery(tree)
    .filter(({ selector }) => admits(selector.matchers, METRIC_NAME_LABEL, metric))
    .map((use) => {
      const { followsEnd, firstMs, rangeMs } = new Reach(use, { startMs: 0, endMs: 0 });
      return followsEnd ? rangeMs - firstMs : Infinity;
    });
  return Math.max(0, ...spans);
}

function until(endMs: number, lines: Line[]): Line[] {
  return lines
    .map(({ name, points }) => ({ name, points: points.filter(([atMs]) => atMs <= endMs) }))
    .filter(({ points }) => points.length > 0);
}

function noData(explanation: string): Judgement {
  return { outcome: "no-data", explanation, lines: [] };
}
