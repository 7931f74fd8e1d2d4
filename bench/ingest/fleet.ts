import { compressSync } from "snappy";
import { encodeWriteMessage, type Series } from "@/lib/remote-write/write-request";

export const METRIC_COUNT = 100;
export const SERIES_PER_REQUEST = 2000;

const CODES = ["200", "201", "400", "404", "500"];
const SERIES_PER_POD = METRIC_COUNT * CODES.length;
const PODS_PER_REQUEST = SERIES_PER_REQUEST / SERIES_PER_POD;
const PODS_PER_SERVICE = 20;
const PODS_PER_NODE = 30;
const SERVICES_PER_NAMESPACE = 5;

/** Stand in the template for what differs from pod to pod. Each is as wide as its digits. */
const Slot = { pod: "PPPPP", service: "SSSS", namespace: "AAA", node: "NNNN" } as const;
type SlotName = keyof typeof Slot;

/** A sample ends in its value, a tag and six bytes of timestamp. */
const TIMESTAMP_BYTES = 6;
const VALUE_FROM_END = 8 + 1 + TIMESTAMP_BYTES;

export function metricName(index: number): string {
  return `app_handler_${String(index).padStart(3, "0")}_requests_total`;
}

function podSeries(): Series[] {
  return Array.from({ length: SERIES_PER_POD }, (_, index) => ({
    labels: {
      __name__: metricName(Math.floor(index / CODES.length)),
      cluster: "prod-eu-west-1",
      code: CODES[index % CODES.length],
      container: `service-${Slot.service}`,
      instance: `10.42.${Slot.pod}:8080`,
      job: `team-${Slot.namespace}/service-${Slot.service}`,
      namespace: `team-${Slot.namespace}`,
      node: `ip-10-0-${Slot.node}.eu-west-1.compute.internal`,
      pod: `service-${Slot.service}-7d9f8b6c5d-${Slot.pod}`,
      service: `service-${Slot.service}`,
    },
    samples: [{ timestampMs: Date.now(), value: 1 }],
  }));
}

/**
 * The writes of a Kubernetes cluster: pods with 100 counters of 5 series each, in services of 20
 * pods. Bodies are patched into one template, so that the sender costs little and holds any size.
 */
export class Fleet {
  readonly requestsPerScrape: number;
  private readonly message: Buffer;
  private readonly podBytes: number;
  private readonly seriesEnds: number[] = [];
  private readonly slotOffsets: Array<[SlotName, number[]]>;
  private firstPod = 0;

  constructor(readonly seriesCount: number) {
    this.requestsPerScrape = seriesCount / SERIES_PER_REQUEST;
    const parts = podSeries().map((series) => encodeWriteMessage({ series: [series] }));
    for (const part of parts) this.seriesEnds.push((this.seriesEnds.at(-1) ?? 0) + part.length);
    const pod = Buffer.concat(parts);
    this.podBytes = pod.length;
    this.message = Buffer.concat(Array<Buffer>(PODS_PER_REQUEST).fill(pod));
    const names = Object.keys(Slot) as SlotName[];
    this.slotOffsets = names.map((name) => [name, offsetsOf(pod, Slot[name])]);
  }

  /** From now on, every series is a new one. */
  replacePods(): void {
    this.firstPod += this.requestsPerScrape * PODS_PER_REQUEST;
  }

  bodyOf(request: number, scrape: number, timestampMs: number): Buffer {
    for (let place = 0; place < PODS_PER_REQUEST; place++) {
      const pod = this.firstPod + request * PODS_PER_REQUEST + place;
      const bytes = this.message.subarray(place * this.podBytes);
      this.patchLabels(bytes, pod);
      this.patchSamples(bytes, pod, scrape, timestampMs);
    }
    return compressSync(this.message);
  }

  private patchLabels(bytes: Buffer, pod: number): void {
    const service = Math.floor(pod / PODS_PER_SERVICE);
    const numbers: Record<SlotName, number> = {
      pod,
      service,
      namespace: Math.floor(service / SERVICES_PER_NAMESPACE),
      node: Math.floor(pod / PODS_PER_NODE),
    };
    for (const [name, offsets] of this.slotOffsets) {
      const digits = Buffer.from(String(numbers[name]).padStart(Slot[name].length, "0"));
      for (const offset of offsets) {
        for (let at = 0; at < digits.length; at++) bytes[offset + at] = digits[at];
      }
    }
  }

  private patchSamples(bytes: Buffer, pod: number, scrape: number, timestampMs: number): void {
    const timestamp = Uint8Array.from({ length: TIMESTAMP_BYTES }, (_, at) => {
      const bits = Math.floor(timestampMs / 128 ** at) % 128;
      return at < TIMESTAMP_BYTES - 1 ? bits | 0x80 : bits;
    });
    this.seriesEnds.forEach((end, series) => {
      const rate = ((pod * 31 + series * 17) % 97) + 1;
      bytes.writeDoubleLE(rate * (1000 + scrape), end - VALUE_FROM_END);
      for (let at = 0; at < TIMESTAMP_BYTES; at++) {
        bytes[end - TIMESTAMP_BYTES + at] = timestamp[at];
      }
    });
  }
}

function offsetsOf(bytes: Buffer, text: string): number[] {
  const offsets: number[] = [];
  for (let at = bytes.indexOf(text); at >= 0; at = bytes.indexOf(text, at + text.length)) {
    offsets.push(at);
  }
  return offsets;
}
