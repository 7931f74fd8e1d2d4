import { encodeWrite, WRITE_HEADERS, type WriteRequest } from "@/lib/remote-write/write-request";
import { SECOND_MS } from "@/lib/time/duration";
import { defineComponent } from "../component";
import type { Push } from "../push/pusher";
import { newPushState, PusherGroup } from "../push/pusher-group";
import { blocks, defaulted, defaultedBlock, optional, required, shape } from "../schema";
import { METRICS_RECEIVER } from "../signals";
import * as types from "../types";
import { checkClient, CLIENT_FIELDS, createClient } from "./client-block";

const QUEUE_CONFIG = shape({
  max_samples_per_send: defaulted(types.integer(1), 2000),
  min_backoff: defaulted(types.positiveDuration, 30),
  max_backoff: defaulted(types.positiveDuration, 5 * SECOND_MS),
  retry_on_http_429: defaulted(types.boolean, true),
});

const ENDPOINT = shape(
  {
    url: required(types.url),
    name: optional(types.string),
    headers: defaulted(types.headers, {}),
    remote_timeout: defaulted(types.positiveDuration, 30 * SECOND_MS),
    queue_config: defaultedBlock(QUEUE_CONFIG),
    ...CLIENT_FIELDS,
  },
  checkClient,
);

export const prometheusRemoteWrite = defineComponent({
  name: "prometheus.remote_write",
  shape: shape(
    {
      external_labels: defaulted(types.labels, {}),
      endpoint: blocks(ENDPOINT),
      client: blocks(ENDPOINT),
    },
    ({ endpoint, client }, review) => {
      if (endpoint.length + client.length > 0) return;
      review.refuse(undefined, "prometheus.remote_write needs an endpoint block; add one");
    },
  ),
  inlet: { name: "receiver", kind: METRICS_RECEIVER },
  keep: newPushState,

  start(args, context) {
    const endpoints = [...args.endpoint, ...args.client];
    const options = endpoints.map((endpoint) => ({
      name: endpoint.name,
      client: createClient(endpoint, endpoint.headers),
      url: endpoint.url,
      timeoutMs: endpoint.remote_timeout,
      minBackoffMs: endpoint.queue_config.min_backoff,
      maxBackoffMs: endpoint.queue_config.max_backoff,
      maxRetries: Infinity,
      retriesOn429: endpoint.queue_config.retry_on_http_429,
    }));
    const group = new PusherGroup(options, context);

    return {
      receive({ series: scraped, metadata }) {
        const series = scraped.map((each) => ({
          ...each,
          labels: { ...args.external_labels, ...each.labels },
        }));
        for (const [at, { queue_config: queue }] of endpoints.entries()) {
          for (const push of pushesOf({ series, metadata }, queue.max_samples_per_send)) {
            group.pushers[at].add(push);
          }
        }
        return group.room();
      },
      stop: (isFinal) => group.stop(isFinal),
      report: () => group.report("prometheus_remote_write", "samples"),
    };
  },
});

/** Each series has one sample. */
function* pushesOf({ series, metadata }: WriteRequest, maxSamples: number): Generator<Push> {
  for (let start = 0; start < series.length; start += maxSamples) {
    const part = series.slice(start, start + maxSamples);
    const body = encodeWrite({ series: part, metadata: start === 0 ? metadata : undefined });
    yield { body, headers: WRITE_HEADERS, items: part.length };
  }
}
