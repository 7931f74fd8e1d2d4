import { openIngestListener } from "@/lib/ingest/listener";
import type { AggregationOptions } from "./options";
import type { AggregationBackend, AggregationRequests } from "./protocol";
import { WorkerMetrics } from "./worker-metrics";

export interface RunningAggregation {
  requests: AggregationRequests;
  port: number;
  stop(): Promise<void>;
}

/** Takes writes on the ingest port and hands them to the backend, which it also stops. */
export async function startAggregation(
  backend: AggregationBackend,
  options: AggregationOptions,
): Promise<RunningAggregation> {
  const metrics = new WorkerMetrics();
  const listener = await openIngestListener({
    ...options,
    maxBodyBytes: options.tuning.maxBodyBytes,
    write: (body) => backend.write(body),
    onAnswered: (...request) => metrics.countRequest(...request),
  }).catch(async (error: unknown) => {
    await backend.stop();
    throw error;
  });

  return {
    port: listener.port,
    requests: {
      applyPlan: (plan, effectiveAtMs) => backend.applyPlan(plan, effectiveAtMs),
      status: () => backend.status(),
      saveInventory: (folder) => backend.saveInventory(folder),
      metadata: () => backend.metadata(),
      metrics: () => metrics.render(backend.readings()),
    },
    async stop() {
      await listener.close();
      await backend.stop();
    },
  };
}
