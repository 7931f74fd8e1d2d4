import { Counter, Gauge, Registry } from "prom-client";
import { answerWithin } from "@/lib/dispatch/worker";
import { reportProcesses, type Child, type ProcessReport } from "./processes";
import type { Services } from "./services";
import { REPORT_TIMEOUT_MS } from "./status";

export const METRICS_CONTENT_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

interface MetricDefinition {
  name: string;
  help: string;
  labelNames: string[];
  registers: Registry[];
}

/** The text of `/metrics`: the health of every process, then what the workers count. */
export async function collectOwnMetrics(
  { aggregator, pipeline }: Pick<Services, "aggregator" | "pipeline">,
  children: readonly Child[],
): Promise<string> {
  const parts = await Promise.all([
    reportProcesses(children).then(describeProcesses),
    answerWithin(REPORT_TIMEOUT_MS, aggregator.worker.ask("metrics")),
    answerWithin(REPORT_TIMEOUT_MS, pipeline.worker.ask("metrics")),
  ]);
  return parts.flatMap((part) => (part?.trim() ? `${part.trimEnd()}\n` : [])).join("");
}

function describeProcesses(reports: ProcessReport[]): Promise<string> {
  const registry = new Registry();
  const define = (name: string, help: string): MetricDefinition => ({
    name: `metricfold_process_${name}`,
    help,
    labelNames: ["process"],
    registers: [registry],
  });
  const up = new Gauge(define("up", "Whether the process is running."));
  const restarts = new Counter(define("restarts_total", "Restarts after the process died."));
  const cpu = new Counter(define("cpu_seconds_total", "User and system CPU time."));
  const memory = new Gauge(define("resident_memory_bytes", "Resident memory."));

  for (const report of reports) {
    const labels = { process: report.name };
    up.set(labels, Number(report.state === "running"));
    restarts.inc(labels, report.restarts);
    if (report.cpuSeconds !== undefined) cpu.inc(labels, report.cpuSeconds);
    if (report.residentBytes !== undefined) memory.set(labels, report.residentBytes);
  }
  return registry.metrics();
}
