import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { defineComponent } from "../component";
import { formatStream } from "../push/loki-batch";
import { LokiBatcher } from "../push/loki-batcher";
import { newPushState, PusherGroup } from "../push/pusher-group";
import { blocks, defaulted, optional, required, shape } from "../schema";
import { LOKI_RECEIVER } from "../signals";
import * as types from "../types";
import { checkClient, CLIENT_FIELDS, createClient } from "./client-block";

const TENANT_LABEL = "__tenant_id__";

const ENDPOINT = shape(
  {
    url: required(types.url),
    name: optional(types.string),
    headers: defaulted(types.headers, {}),
    tenant_id: defaulted(types.string, ""),
    batch_size: defaulted(types.bytes, 1024 * 1024),
    batch_wait: defaulted(types.positiveDuration, SECOND_MS),
    remote_timeout: defaulted(types.positiveDuration, 10 * SECOND_MS),
    min_backoff_period: defaulted(types.positiveDuration, 500),
    max_backoff_period: defaulted(types.positiveDuration, 5 * MINUTE_MS),
    max_backoff_retries: defaulted(types.integer(0), 10),
    retry_on_http_429: defaulted(types.boolean, true),
    ...CLIENT_FIELDS,
  },
  checkClient,
);

export const lokiWrite = defineComponent({
  name: "loki.write",
  shape: shape(
    { external_labels: defaulted(types.labels, {}), endpoint: blocks(ENDPOINT) },
    ({ endpoint }, review) => {
      if (endpoint.length > 0) return;
      review.refuse(undefined, "loki.write needs an endpoint block; add one");
    },
  ),
  inlet: { name: "receiver", kind: LOKI_RECEIVER },
  keep: newPushState,

  start(args, context) {
    const endpoints = args.endpoint.map((endpoint) => ({
      name: endpoint.name,
      client: createClient(endpoint, endpoint.headers),
      url: endpoint.url,
      timeoutMs: endpoint.remote_timeout,
      minBackoffMs: endpoint.min_backoff_period,
      maxBackoffMs: endpoint.max_backoff_period,
      maxRetries: endpoint.max_backoff_retries || Infinity,
      retriesOn429: endpoint.retry_on_http_429,
    }));
    const group = new PusherGroup(endpoints, context);
    const batchers = args.endpoint.map(
      (endpoint, at) =>
        new LokiBatcher(group.pushers[at], {
          defaultTenant: endpoint.tenant_id,
          maxBytes: endpoint.batch_size,
          maxWaitMs: endpoint.batch_wait,
        }),
    );
    const external = Object.entries(args.external_labels);

    return {
      receive(entries) {
        for (const entry of entries) {
          const labels = new Map([...external, ...entry.labels.entries()]);
          const tenant = labels.get(TENANT_LABEL);
          labels.delete(TENANT_LABEL);
          const stream = formatStream(labels);
          for (const batcher of batchers) batcher.add(entry, stream, tenant);
        }
        return group.room();
      },
      stop(isFinal) {
        for (const batcher of batchers) batcher.flushAll();
        return group.stop(isFinal);
      },
      report: () => group.report("loki_write", "entries"),
    };
  },
});
