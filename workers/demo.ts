import { startDemo } from "@/lib/demo/demo";
import { LogSender } from "@/lib/demo/log-sender";
import type { DemoContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";

runWorker<DemoContract>(async (target, { logger }) => {
  const stopDemo = await startDemo(target, logger);
  const logs = new LogSender();
  return {
    requests: { sendLogsTo: (address) => logs.sendTo(address) },
    stop() {
      stopDemo();
      logs.stop();
    },
  };
});
