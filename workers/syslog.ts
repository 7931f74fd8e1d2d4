import type { SyslogContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";
import { createPipelineService } from "@/lib/pipeline/service";

runWorker<SyslogContract>(async (config, { logger }) =>
  createPipelineService(config, Date.now, logger),
);
