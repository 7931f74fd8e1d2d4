import { LocalBackend } from "@/lib/aggregation/local-backend";
import type { AggregationOptions } from "@/lib/aggregation/options";
import { startAggregation } from "@/lib/aggregation/service";
import { GuessThrottle } from "@/lib/auth/guess-throttle";
import { refuseSender } from "@/lib/auth/key-check";
import { Keyring } from "@/lib/auth/keyring";
import type { AggregationContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";

runWorker<AggregationContract>(async ({ tenant, keys, cluster, ...config }, { logger, emit }) => {
  const keyring = new Keyring(tenant, Date.now);
  keyring.replace(keys);
  const throttle = new GuessThrottle(Date.now);

  const options: AggregationOptions = {
    ...config,
    refuse: (authorization, address) => refuseSender(keyring, throttle, address, authorization),
    onProgress: (progress) => emit("progress", progress),
    clock: Date.now,
    logger,
  };
  // One machine need not load the Kafka client.
  const backend = cluster
    ? await (await import("@/lib/cluster/service")).joinCluster({ ...options, cluster })
    : new LocalBackend(options);
  const service = await startAggregation(backend, options);

  return {
    requests: {
      ...service.requests,
      replaceKeys: (newKeys) => keyring.replace(newKeys),
      port: () => service.port,
    },
    stop: () => service.stop(),
  };
});
