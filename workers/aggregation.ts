import { startAggregation } from "@/lib/aggregation/service";
import { Keyring } from "@/lib/auth/keyring";
import type { AggregationContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";

runWorker<AggregationContract>(async ({ tenant, keys, ...options }, { logger, emit }) => {
  const keyring = new Keyring(tenant, Date.now);
  keyring.replace(keys);

  const service = await startAggregation({
    ...options,
    refuse: (authorization) => keyring.refuse(authorization, "samples:write"),
    onProgress: (progress) => emit("progress", progress),
    clock: Date.now,
    logger,
  });

  return {
    requests: {
      ...service.requests,
      replaceKeys: (newKeys) => keyring.replace(newKeys),
      port: () => service.port,
    },
    stop: () => service.stop(),
  };
});
