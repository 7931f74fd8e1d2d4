/** `npm run soak`: runs the demo with an open tail and changing rules, and prints what it holds. Linux only. */
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findFreePort } from "@/lib/network/free-port";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { startProduct, type TestProduct } from "@/lib/testing/product";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

const MINUTES = Number(process.env.SOAK_MINUTES ?? 30);
const PROCESSES = ["web", "aggregation", "recommendation", "syslog"];
const FOLDERS = ["aggregation", "metricfold.db", "metricfold.db-wal", "prometheus"];
const MIB = 1024 * 1024;
/** The demo's own few lines would not fill the live tail's window in time to see memory level off. */
const LINES_PER_SECOND = 500;

/** Applies every third recommendation, and removes every third rule in force. */
async function changeRules(product: TestProduct, minute: number): Promise<number> {
  const { verdicts } = await product.call<{ verdicts: Verdict[] }>("/api/recommendations");
  const swaps = verdicts
    .filter(({ rule }, position) => rule && position % 3 === minute % 3)
    .map(({ segmentId, metric, currentRule, rule }) => {
      return { segmentId, metric, from: currentRule, to: currentRule ? undefined : rule };
    });
  if (swaps.length > 0) await product.call("/api/rules/swaps?force=true", { json: { swaps } });
  return swaps.length;
}

async function describeHoldings(product: TestProduct): Promise<string[]> {
  const { processes } = await product.status();
  const held = PROCESSES.map((name) => {
    const { pid, residentBytes = 0 } = processes.find((each) => each.name === name) ?? {};
    return `${(residentBytes / MIB).toFixed(0)}/${readdirSync(`/proc/${pid}/fd`).length}`;
  });
  const sizes = FOLDERS.map((name) => {
    const usage = execFileSync("du", ["-sk", join(product.dataFolder, "demo", name)], {
      encoding: "utf8",
    });
    return (parseInt(usage) / 1024).toFixed(1);
  });
  const series = /^metricfold_series_held (\d+)/m.exec(
    await (await product.request("/metrics")).text(),
  );
  return [...held, ...sizes, series?.[1] ?? ""];
}

/** Returns the function that stops it. */
function sendSyslog(port: number): () => void {
  const socket = connect(port, "127.0.0.1");
  let sent = 0;
  const timer = setInterval(() => {
    const time = new Date().toISOString();
    const lines = Array.from({ length: LINES_PER_SECOND }, () => {
      const pod = `pod-${Math.floor(sent / 1000)}`;
      return `<14>1 ${time} ${pod} soak - - - line ${sent++}\n`;
    });
    socket.write(lines.join(""));
  }, SECOND_MS);
  return () => {
    clearInterval(timer);
    socket.end();
  };
}

function printRow(cells: Array<string | number>): void {
  console.log(cells.map((cell) => String(cell).padStart(18)).join(""));
}

const syslogPort = await findFreePort();
const product = await startProduct({
  settings: { demo: "true", syslogAddr: `127.0.0.1:${syslogPort}` },
});
const stopSyslog = sendSyslog(syslogPort);
let [tailBytes, ruleChanges] = [0, 0];
const tail = await product.request("/api/logs/tail");
tail.body
  ?.pipeTo(new WritableStream({ write: (chunk) => void (tailBytes += chunk.length) }))
  .catch(() => undefined);

console.log("Processes: resident MiB/open descriptors. Files: MiB.");
printRow(["minute", ...PROCESSES, ...FOLDERS, "series held"]);
const startMs = Date.now();
for (let minute = 1; minute <= MINUTES; minute++) {
  await sleep(startMs + minute * MINUTE_MS - Date.now());
  printRow([minute, ...(await describeHoldings(product))]);
  ruleChanges += await changeRules(product, minute);
}

stopSyslog();
const { aggregation, processes } = await product.status();
const restarts = processes.reduce((sum, each) => sum + each.restarts, 0);
console.log({
  samples: aggregation?.samplesReceived,
  discarded: aggregation?.samplesDiscarded,
  ruleChanges,
  tailBytes,
  restarts,
});
console.log(product.run.output.stderr);
await product.stop();
