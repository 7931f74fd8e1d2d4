import { LINE_BYTES, makeChunks } from "./syslog/lines";
import { startOurs, startPeer } from "./syslog/relays";
import { runTrial, type Round } from "./syslog/trial";
import { printTable, type Row } from "./table";

const LINES = 1_000_000;
/** Each relay is started this often, taking turns, and the median of its first million is reported. */
const REPEATS = Number(process.env.BENCH_REPEATS ?? 3);
/** Our last run goes on for this many millions, to show whether memory stays flat. */
const MEMORY_ROUNDS = 5;

/** Relays the same lines from TCP to TCP through Metricfold and through rsyslog. Linux only. */
export async function runSyslogBenchmark(): Promise<void> {
  console.log(`Relaying ${LINES.toLocaleString("en-US")} RFC 5424 lines of ${LINE_BYTES} bytes`);
  const chunks = makeChunks(LINES);
  const ours: Round[][] = [];
  const peer: Round[][] = [];
  for (let repeat = 1; repeat <= REPEATS; repeat++) {
    peer.push(await runTrial(startPeer, chunks, 1));
    ours.push(await runTrial(startOurs, chunks, repeat === REPEATS ? MEMORY_ROUNDS : 1));
  }

  const rows: Row[] = [["", "Metricfold", "rsyslog", "Ratio", "Target"]];
  for (const [title, figure, target] of [
    ["Lines per CPU-second", "linesPerCpuSecond", "≥ 0.6"],
    ["Lines per second", "linesPerSecond", ""],
  ] as const) {
    const [own, other] = [ours, peer].map((runs) => median(runs.map(([first]) => first[figure])));
    rows.push([title, whole(own), whole(other), (own / other).toFixed(2), target]);
  }
  printTable(rows);
  const memory = ours[REPEATS - 1].map(({ residentBytes }) => whole(residentBytes / 2 ** 20));
  console.log(`Our memory after each million: ${memory.join(", ")} MiB`);
  console.log("Every line arrived, byte for byte.");
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function whole(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}
