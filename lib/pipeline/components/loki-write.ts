import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { defineComponent } from "../component";
import { formatStream, LokiBatch } from "../push/loki-batch";
import type { Pusher } from "../push/pusher";
import { newPushState, PusherGroup } from "../push/pusher-group";
import { blocks, defaulted, optional, required, shape, type ArgsOf } from "../schema";
import { LOKI_RECEIVER, type LogEntry } from "../signals";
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
      if (endpoint.length === 0)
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
    const batchers = args.endpoint.map((endpoint, at) => new Batcher(endpoint, group.pushers[at]));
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

/** Holds one open batch for each tenant, until it is full or old enough. */
class Batcher {
  private readonly open = new Map<string, { batch: LokiBatch; timer: NodeJS.Timeout }>();

  constructor(
    private readonly args: ArgsOf<typeof ENDPOINT>,
    private readonly pusher: Pusher,
  ) {}

  add(entry: LogEntry, stream: string, ownTenant: string | undefined): void {
    // A label's value is the sender's text, and a header takes only some of that.
    const tenant = (ownTenant ?? this.args.tenant_id).replace(/[^ -~]/g, "_");
    const bytes = Buffer.byteLength(entry.line);
    if ((this.open.get(tenant)?.batch.bytes ?? 0) + bytes > this.args.batch_size)
      this.flush(tenant);

    let open = this.open.get(tenant);
    if (!open) {
      const timer = setTimeout(() => this.flush(tenant), this.args.batch_wait);
      this.open.set(tenant, (open = { batch: new LokiBatch(tenant), timer }));
    }
    open.batch.add(stream, entry, bytes);
  }

  flushAll(): void {
    for (const tenant of this.open.keys()) this.flush(tenant);
  }

  private flush(tenant: string): void {
    const open = this.open.get(tenant);
    if (!open) return;
    clearTimeout(open.timer);
    this.open.delete(tenant);
    this.pusher.add(open.batch.toPush());
  }
}
