import { Simulation } from "@/lib/aggregation/testing/simulation";
import type { Scrape } from "@/lib/analysis/exposition";
import { findMetadata } from "@/lib/inventory/metadata";
import { pointsOf, relativeError } from "@/lib/query/testing/answers";
import { ask, startQueryServer } from "@/lib/query/testing/query-server";
import { sendWrite } from "@/lib/query/testing/send-write";
import { encodeWrite } from "@/lib/remote-write/write-request";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import { startPrometheus } from "@/lib/testing/prometheus";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

const START_MS = Date.parse("2026-01-05T00:00:00Z");
const SCRAPE_MS = 15 * SECOND_MS;
const RULES_AT_MS = START_MS + MINUTE_MS;
const END_MS = START_MS + 16 * MINUTE_MS;
const ASKED = {
  start: (END_MS - 4 * MINUTE_MS) / SECOND_MS,
  end: (END_MS - 2 * MINUTE_MS) / SECOND_MS,
  step: 60,
};
const RATE_TOLERANCE = 0.01;
const ROUNDING_TOLERANCE = 1e-9;

export interface Comparison {
  query: string;
  hasData: boolean;
  readsOutputs: boolean;
  /** The store refuses the query even on the raw series. */
  isInvalid: boolean;
  fault: string | undefined;
}

/** Asks each query of a Prometheus with the raw fleet, and of one behind Metricfold with these rules. */
export async function compareAnswers(
  fleet: Scrape,
  rules: Rule[],
  queries: string[],
): Promise<Comparison[]> {
  const [direct, store] = await Promise.all([startPrometheus(), startPrometheus()]);
  const plan = { ...EMPTY_PLAN, version: 1, defaultRules: rules };
  const simulation = new Simulation({ startMs: START_MS });
  const metricfold = await startQueryServer({
    queryUrl: store.url,
    history: () => [{ plan, effectiveAtMs: RULES_AT_MS }],
    progress: () => simulation.progress(),
    clock: () => simulation.nowMs,
  });

  async function compare(query: string): Promise<Comparison> {
    const [before, after, explained] = await Promise.all([
      ask(direct.url, "query_range", { query, ...ASKED }),
      ask(metricfold.url, "query_range", { query, ...ASKED }),
      ask(metricfold.url, "explain_query", { query, ...ASKED }),
    ]);
    const readsOutputs = /__aggregation__="[a-z]/.test(explained.data?.query ?? "");
    if (before.code !== 200) {
      const fault =
        after.code === before.code ? undefined : `answers ${after.code}, not ${before.code}`;
      return { query, hasData: false, readsOutputs, isInvalid: true, fault };
    }
    const expected = pointsOf(before.data);
    const warning = after.warnings?.find((text: string) => text.startsWith("Metricfold"));
    const tolerance =
      readsOutputs && /\b(i?rate|increase)\(/.test(query) ? RATE_TOLERANCE : ROUNDING_TOLERANCE;
    const fault = after.error ?? warning ?? differenceOf(pointsOf(after.data), expected, tolerance);
    return { query, hasData: expected.size > 0, readsOutputs, isInvalid: false, fault };
  }

  try {
    const paces = pacesOf(fleet);
    for (let round = 0; START_MS + round * SCRAPE_MS < END_MS; round++) {
      const roundMs = START_MS + round * SCRAPE_MS;
      simulation.advanceTo(roundMs);
      if (roundMs === RULES_AT_MS) simulation.applyPlan(plan);
      simulation.advanceTo(roundMs + 7 * SECOND_MS);

      const series = fleet.samples.map(({ labels, value }, index) => ({
        labels,
        samples: [{ timestampMs: simulation.nowMs, value: paces[index](value, round) }],
      }));
      const body = encodeWrite({ series });
      simulation.writeBody(body);
      await sendWrite(direct.writeUrl, body);
      for (const output of simulation.takeBodies()) await sendWrite(store.writeUrl, output);
    }
    const comparisons: Comparison[] = [];
    for (const query of queries) comparisons.push(await compare(query));
    return comparisons;
  } finally {
    await Promise.all([metricfold.stop(), direct.stop(), store.stop()]);
  }
}

/** Counters grow in proportion to their scraped value, which keeps buckets in order. Gauges waver. */
function pacesOf({ samples, metadata }: Scrape): Array<(scraped: number, round: number) => number> {
  const families = new Map(metadata.map((entry) => [entry.family, entry]));
  return samples.map(({ labels }, index) => {
    const type = findMetadata(labels.__name__, families)?.type;
    const isCounter = type === "counter" || /_(total|bucket|sum|count)$/.test(labels.__name__);
    if (isCounter) return (scraped, round) => (scraped + 1) * (1 + round / 100);
    return (scraped, round) => (scraped > 1 ? scraped + ((index + round) % 7) : scraped);
  });
}

function differenceOf(
  actual: Map<string, number>,
  expected: Map<string, number>,
  tolerance: number,
): string | undefined {
  const key = [...expected.keys(), ...actual.keys()].find(
    (each) => relativeError(actual.get(each), expected.get(each)) > tolerance,
  );
  return key && `${key} is ${actual.get(key)}, not ${expected.get(key)}`;
}
