import { startDemo } from "@/lib/demo/demo";
import type { DemoContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";

runWorker<DemoContract>(async (target, { logger }) => ({
  requests: {},
  stop: await startDemo(target, logger),
}));
