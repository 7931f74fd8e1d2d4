import { metricfold } from "./ingest/metricfold";
import { inTurns, runTrial } from "./ingest/trial";
import { vmagent } from "./ingest/vmagent";
import { printTable, type Row } from "./table";

const USUAL = { seriesCount: 500_000, samplesPerSecond: 500_000, connections: 4, scrapes: 16 };
const LARGE = { ...USUAL, seriesCount: 5_000_000, scrapes: 8 };

/** Sends the same load to Metricfold and to vmagent's stream aggregation. Linux only. */
export async function runIngestBenchmark(): Promise<void> {
  const binary = process.env.VMAGENT;
  if (!binary) return console.log("Skipped: set VMAGENT to the path of a recent vmagent.");
  const [ours, peer] = [metricfold(), vmagent(binary)];

  const [hundred, peerHundred, many] = await inTurns("100 and 5,000 rules", [
    [ours, { ...USUAL, rules: 100 }],
    [peer, { ...USUAL, rules: 100 }],
    [ours, { ...USUAL, rules: 5000 }],
  ]);
  const [one, peerOne] = await inTurns("one rule", [
    [ours, { ...USUAL, rules: "one", endsInRollout: true }],
    [peer, { ...USUAL, rules: "one", endsInRollout: true }],
  ]);
  const [none, peerNone] = await inTurns("pass-through", [
    [ours, { ...USUAL, rules: "none", endsInRollout: true }],
    [peer, { ...USUAL, rules: "none", endsInRollout: true }],
  ]);
  console.log("Measuring latency, and 5 million series");
  const busy = await runTrial(metricfold({ checkpointInterval: "10s" }), {
    ...USUAL,
    scrapes: 32,
    rules: 100,
  });
  const large = await runTrial(ours, { ...LARGE, rules: 100 });

  const bytesPerSeries =
    (large.residentBytes - hundred.residentBytes) / (LARGE.seriesCount - USUAL.seriesCount);
  printTable([
    ["Samples per CPU-second", "Metricfold", "Against", "Result", "Target"],
    rateRow("100 rules, against vmagent", hundred.knownRate, peerHundred.knownRate, "≥ 3"),
    rateRow("One rule, against vmagent", one.knownRate, peerOne.knownRate, "≥ 1.5"),
    rateRow("Pass-through, against vmagent", none.knownRate, peerNone.knownRate, "≥ 1"),
    rateRow(
      "First seen after a start, under one rule",
      one.firstSeenRate,
      peerOne.firstSeenRate,
      "≥ 1",
    ),
    rateRow(
      "First seen after a start, under none",
      none.firstSeenRate,
      peerNone.firstSeenRate,
      "≥ 1",
    ),
    rateRow("First seen in a rollout, under one rule", one.rolloutRate, peerOne.rolloutRate, "≥ 1"),
    rateRow("First seen in a rollout, under none", none.rolloutRate, peerNone.rolloutRate, "≥ 1"),
    rateRow("5,000 rules, against our 100", many.knownRate, hundred.knownRate, "≥ 0.9"),
    rateRow("5 million series, against 500,000", large.knownRate, hundred.knownRate, "≥ 0.5"),
    [
      "Memory for each further series",
      mebibytes(large.residentBytes),
      mebibytes(hundred.residentBytes),
      `${bytesPerSeries.toFixed(0)} B`,
      "≤ 250 B",
    ],
    [
      "Latency, 99th percentile against median",
      `${busy.p99Ms.toFixed(1)} ms`,
      `${busy.medianMs.toFixed(1)} ms`,
      (busy.p99Ms / busy.medianMs).toFixed(2),
      "≤ 10",
    ],
  ]);
}

function rateRow(what: string, ours: number, against: number, target: string): Row {
  const millions = (rate: number): string => `${(rate / 1e6).toFixed(2)} M`;
  return [what, millions(ours), millions(against), (ours / against).toFixed(2), target];
}

function mebibytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(0)} MiB`;
}
