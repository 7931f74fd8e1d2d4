import { setTimeout as sleep } from "node:timers/promises";
import type { Rule } from "@/lib/rules/rule";
import { Fleet, METRIC_COUNT, metricName } from "./fleet";
import { Sender, type Pace } from "./sender";
import { startSink } from "./sink";
import { cpuSecondsOf, residentBytesOf, type StartSubject } from "./subject";

/** As with 15-second scrapes and one-minute windows. */
const SCRAPES_PER_WINDOW = 4;
const SERIES_PER_OUTPUT = 20;
/** For the work of starting up to end. */
const SETTLE_MS = 3000;
/** Each case is run this often, taking turns with the peer, and its median is reported. */
const REPEATS = Number(process.env.BENCH_REPEATS ?? 3);

export interface Load extends Pace {
  seriesCount: number;
  /** Those that are measured, after one window's worth that is not. */
  scrapes: number;
  rules: "none" | "one" | number;
  /** After the measured scrapes, every pod is replaced. */
  endsInRollout?: boolean;
}

export interface Figures {
  /** Samples per CPU-second. */
  knownRate: number;
  firstSeenRate: number;
  /** NaN without a rollout. */
  rolloutRate: number;
  residentBytes: number;
  medianMs: number;
  p99Ms: number;
}

export async function inTurns(
  title: string,
  trials: Array<[StartSubject, Load]>,
): Promise<Figures[]> {
  console.log(`Measuring ${title}`);
  const runs: Figures[][] = trials.map(() => []);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const [index, [start, load]] of trials.entries()) {
      runs[index].push(await runTrial(start, load));
    }
  }
  return runs.map(medianOf);
}

function medianOf(runs: Figures[]): Figures {
  const median = { ...runs[0] };
  for (const key of Object.keys(median) as Array<keyof Figures>) {
    median[key] = runs.map((run) => run[key]).sort((a, b) => a - b)[Math.floor(runs.length / 2)];
  }
  return median;
}

/** Starts a subject, sends it a load and checks that the store got what it should. */
export async function runTrial(start: StartSubject, load: Load): Promise<Figures> {
  const { seriesCount, scrapes } = load;
  const sink = await startSink();
  const subject = await start(rulesOf(load), sink);
  const fleet = new Fleet(seriesCount);
  const sender = new Sender(fleet, subject, load);
  let scrapesSent = 0;

  async function measure(count: number): Promise<{ rate: number; latenciesMs: number[] }> {
    const before = cpuSecondsOf(subject);
    const latenciesMs = await sender.send(count);
    scrapesSent += count;
    if (load.rules === "none") await sink.drain(scrapesSent * seriesCount);
    return { rate: (count * seriesCount) / (cpuSecondsOf(subject) - before), latenciesMs };
  }

  try {
    await sleep(SETTLE_MS);
    const firstSeen = await measure(1);
    await measure(SCRAPES_PER_WINDOW - 1);
    const { rate, latenciesMs } = await measure(scrapes);
    checkOutput(subject.name, load, sink.samples(), scrapesSent);
    const residentBytes = residentBytesOf(subject);
    fleet.replacePods();
    const rollout = load.endsInRollout ? await measure(1) : undefined;
    latenciesMs.sort((a, b) => a - b);
    return {
      knownRate: rate,
      firstSeenRate: firstSeen.rate,
      rolloutRate: rollout?.rate ?? NaN,
      residentBytes,
      medianMs: latenciesMs[Math.floor(latenciesMs.length * 0.5)],
      p99Ms: latenciesMs[Math.floor(latenciesMs.length * 0.99)],
    };
  } finally {
    await sender.close();
    await subject.stop();
    sink.close();
  }
}

function rulesOf({ rules, seriesCount, samplesPerSecond }: Load): Rule[] {
  if (rules === "none") return [];
  const treatment: Omit<Rule, "metric"> = {
    drop_labels: ["instance", "node", "pod"],
    aggregations: ["sum:counter"],
    aggregation_interval: `${(SCRAPES_PER_WINDOW * seriesCount) / samplesPerSecond}s`,
    aggregation_delay: "3s",
  };
  if (rules === "one") return [{ metric: "app_", match_type: "prefix", ...treatment }];

  const matchTypes = ["exact", "prefix", "suffix"] as const;
  return Array.from({ length: rules }, (_, index) =>
    index < METRIC_COUNT
      ? { metric: metricName(index), ...treatment }
      : { metric: `other_${index}_`, match_type: matchTypes[index % 3], ...treatment },
  );
}

/** A subject that lost its samples, or did not aggregate them, would look fast. */
function checkOutput(name: string, load: Load, stored: number, scrapesSent: number): void {
  const sent = scrapesSent * load.seriesCount;
  const measuredWindows = load.scrapes / SCRAPES_PER_WINDOW;
  const outputs = load.seriesCount / SERIES_PER_OUTPUT;
  const isRight =
    load.rules === "none"
      ? stored === sent
      : stored >= outputs * (measuredWindows - 1) && stored < sent / 10;
  if (!isRight) throw new Error(`${name} sent the store ${stored} samples for ${sent}`);
}
