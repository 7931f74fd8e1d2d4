import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { STORAGE } from "../components/otelcol-storage-file";
import { defaulted, defaultedBlock, optional, optionalBlock, required, shape } from "../schema";
import type { ArgsOf } from "../schema";
import * as types from "../types";
import { EXPORTER_TLS } from "./tls-block";

const RETRY = shape(
  {
    enabled: defaulted(types.boolean, true),
    initial_interval: defaulted(types.positiveDuration, 5 * SECOND_MS),
    max_interval: defaulted(types.positiveDuration, 30 * SECOND_MS),
    max_elapsed_time: defaulted(types.duration, 5 * MINUTE_MS),
    multiplier: defaulted(types.number(1), 1.5),
    randomization_factor: defaulted(types.number(0, 1), 0.5),
  },
  ({ multiplier }, review) => {
    if (multiplier === 1) review.refuse("multiplier", "multiplier is 1; use a number above 1");
  },
);

const BATCH = shape(
  {
    flush_timeout: defaulted(types.positiveDuration, 200),
    min_size: defaulted(types.integer(0), 2000),
    max_size: defaulted(types.integer(0), 3000),
    sizer: defaulted(types.oneOf("items", "bytes"), "items"),
  },
  ({ min_size: min, max_size: max }, review) => {
    if (max > 0 && max < min) review.refuse("max_size", "max_size is below min_size; raise it");
  },
);

const QUEUE = shape(
  {
    enabled: defaulted(types.boolean, true),
    num_consumers: defaulted(types.integer(1), 10),
    queue_size: defaulted(types.integer(1), 1000),
    sizer: defaulted(types.oneOf("requests", "items", "bytes"), "requests"),
    block_on_overflow: defaulted(types.boolean, false),
    blocking: optional(types.boolean),
    wait_for_result: defaulted(types.boolean, false),
    storage: optional(STORAGE.type),
    batch: optionalBlock(BATCH),
  },
  (args, review) => {
    review.atMostOne("blocking", "block_on_overflow");
    if (review.isSet("blocking")) {
      review.warn("blocking", "blocking is now block_on_overflow; rename it");
    }
    if (args.storage && args.wait_for_result) {
      review.refuse("wait_for_result", "wait_for_result cannot go with storage; remove one");
    }
    for (const name of ["storage", "batch"] as const) {
      if (!args.enabled && args[name]) review.refuse(name, `${name} needs the queue; enable it`);
    }
  },
);

const DEBUG_METRICS = shape({
  disable_high_cardinality_metrics: defaulted(types.boolean, true),
  level: defaulted(types.oneOf("none", "basic", "normal", "detailed"), "detailed"),
});

export const EXPORTER = shape(
  {
    endpoint: required(types.host),
    port: defaulted(types.integer(1, 65535), 514),
    network: defaulted(types.oneOf("tcp", "udp"), "tcp"),
    protocol: defaulted(types.oneOf("rfc5424", "rfc3164"), "rfc5424"),
    enable_octet_counting: defaulted(types.boolean, false),
    timeout: defaulted(types.duration, 5 * SECOND_MS),
    tls: defaultedBlock(EXPORTER_TLS),
    retry_on_failure: defaultedBlock(RETRY),
    sending_queue: defaultedBlock(QUEUE),
    debug_metrics: defaultedBlock(DEBUG_METRICS),
  },
  (args, review) => {
    if (args.enable_octet_counting && args.protocol === "rfc3164") {
      review.warn("enable_octet_counting", "only rfc5424 is sent with octet counts; remove this");
    } else if (args.enable_octet_counting && args.network === "udp") {
      review.warn("enable_octet_counting", "rsyslog misreads a count in a datagram; remove this");
    }
    if (args.network === "udp" && review.isSet("tls") && !args.tls.insecure) {
      review.warn("tls", 'UDP is not encrypted; remove tls, or use network = "tcp"');
    }
  },
);

export type ExporterArgs = ArgsOf<typeof EXPORTER>;
export type RetryArgs = ArgsOf<typeof RETRY>;
export type BatchArgs = ArgsOf<typeof BATCH>;
