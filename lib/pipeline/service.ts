import type { Logger } from "pino";
import type { WorkerService } from "@/lib/dispatch/run-worker";
import { LogWindow } from "@/lib/logs/window";
import type { Clock } from "@/lib/time/clock";
import { formatMetrics } from "./metrics";
import type { PipelineConfig, PipelineRequests } from "./protocol";
import { Runtime } from "./runtime";
import { describeVocabulary } from "./vocabulary";

/** Starts with an empty pipeline. */
export function createPipelineService(
  { directory, environment }: PipelineConfig,
  clock: Clock,
  logger: Logger,
): WorkerService<PipelineRequests> {
  const window = new LogWindow();
  const runtime = new Runtime(
    { directory, window, clock, logger },
    { ...process.env, ...environment },
  );
  return {
    requests: {
      check: (text) => runtime.check(text),
      load: (text) => runtime.load(text),
      status: () => runtime.status(),
      metrics: () => formatMetrics(runtime.status()),
      vocabulary: describeVocabulary,
      recentLogs: (filter, limit) => window.recent(filter, limit),
      logsAfter: (cursor, filter, limit) => window.after(cursor, filter, limit),
      logRate: (filter, sinceMs) => window.rate(filter, sinceMs, clock()),
    },
    stop: () => runtime.stop(),
  };
}
