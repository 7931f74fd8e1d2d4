/** `npm run bench` runs every benchmark, and `npm run bench -- ingest query` those named. */
import { execFileSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { packageRoot } from "@/lib/installation/package-root";
import { runClusterBenchmark } from "./cluster";
import { runIngestBenchmark } from "./ingest";
import { runLimitsBenchmark } from "./limits";
import { runQueryBenchmark } from "./query";
import { runRecommendBenchmark } from "./recommend";
import { runSyslogBenchmark } from "./syslog";

const BENCHMARKS = new Map([
  ["ingest", runIngestBenchmark],
  ["cluster", runClusterBenchmark],
  ["query", runQueryBenchmark],
  ["recommend", runRecommendBenchmark],
  ["syslog", runSyslogBenchmark],
  ["limits", runLimitsBenchmark],
]);

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !BENCHMARKS.has(name));
if (unknown) {
  console.error(
    `There is no benchmark "${unknown}"; choose from ${[...BENCHMARKS.keys()].join(", ")}.`,
  );
  process.exit(2);
}

execFileSync(process.execPath, ["scripts/build.js"], { cwd: packageRoot(), stdio: "inherit" });
const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${cpus().length} × ${cpus()[0].model}, ${memory}, Node ${process.versions.node}`);
for (const [name, run] of BENCHMARKS) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.log(`\n${name}`);
  await run();
}
