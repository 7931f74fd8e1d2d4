import { startAggregation } from "@/lib/aggregation/service";
import { GuessThrottle } from "@/lib/auth/guess-throttle";
import { refuseSender } from "@/lib/auth/key-check";
import { Keyring } from "@/lib/auth/keyring";
import type { AggregationContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";

runWorker<AggregationContract>(async ({ tenant, keys, ...options }, { logger, emit }) => {
  const keyring = new Keyring(tenant, Date.now);
  keyring.replace(keys);
  const throttle = new GuessThrottle(Date.now);

  const service = await startAggregation({
    ...options,
    refuse: (authorization, address) => refuseSender(keyring, throttle, address, authorization),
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
