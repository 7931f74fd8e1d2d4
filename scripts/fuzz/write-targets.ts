import assert from "node:assert";
import { compressSync, uncompressSync } from "snappy";
import { checkLabels } from "@/lib/aggregation/label-check";
import { Splitter } from "@/lib/cluster/splitter";
import { influx } from "@/lib/ingest/influx/influx";
import { MetadataThrottle } from "@/lib/ingest/metadata-throttle";
import { otlp } from "@/lib/ingest/otlp/otlp";
import { ExportRequestMessage } from "@/lib/ingest/otlp/schema";
import type { Protocol } from "@/lib/ingest/protocol";
import { remoteWrite2 } from "@/lib/ingest/remote-write/version-2";
import { RequestMessage } from "@/lib/ingest/remote-write/version-2-message";
import { Kernel } from "@/lib/remote-write/kernel";
import { WriteScanner } from "@/lib/remote-write/scanner";
import { encodeWriteMessage } from "@/lib/remote-write/write-request";
import { SAMPLE_FILES } from "@/lib/testing/sample-files";
import { NOW_MS, type Target } from "./target";

const PROTOBUF = "application/x-protobuf";

const VERSION_1 = encodeWriteMessage({
  series: ["a", "b".repeat(200), "c"].map((pod, index) => ({
    labels: { __name__: `visits_${index}`, cluster: "x", __replica__: "y", pod },
    samples: [
      { timestampMs: NOW_MS, value: 1 },
      { timestampMs: NOW_MS + 1, value: "stale" },
    ],
    histograms: [Buffer.of(8, 1)],
  })),
  metadata: [{ family: "visits", type: "counter", help: "Visits.", unit: "" }],
});

const VERSION_2 = RequestMessage.encode({
  symbols: ["", "__name__", "visits", "pod", "a"].map((symbol) => Buffer.from(symbol)),
  timeseries: [
    {
      labelsRefs: [1, 2, 3, 4],
      samples: [Buffer.of(16, 1)],
      histograms: [Buffer.of(8, 1)],
      exemplars: [{ labelsRefs: [3, 4], value: 1, timestamp: 1 }],
      metadata: { type: 1, helpRef: 2, unitRef: 4 },
    },
  ],
}).finish();

const scanner = new WriteScanner(new Kernel());

function scan(body: Uint8Array): void {
  const { entryCount, bytes, labelStarts, labelEnds } = scanner.scan(body);
  for (let entry = 0; entry < entryCount; entry++) {
    checkLabels(bytes.subarray(labelStarts[entry], labelEnds[entry]));
  }
}

const kernel = new Kernel();
const snappyScanner = new WriteScanner(kernel);

/** What our decoder accepts, the library must read alike. */
function compareSnappy(block: Buffer): void {
  snappyScanner.scan(block);
  const expected = uncompressSync(block, { asBuffer: true }) as Buffer;
  const { bytes, messageStart } = kernel;
  assert(expected.equals(bytes.subarray(messageStart, messageStart + expected.length)));
}

type SplitterSettings = ConstructorParameters<typeof Splitter>[1];
const HA_LABELS = { haClusterLabel: "cluster", haReplicaLabel: "__replica__" };
const splitter = new Splitter(4, HA_LABELS as SplitterSettings);

function split(message: Buffer): void {
  splitter.add(compressSync(message));
  for (const { body } of splitter.take()) assert.doesNotThrow(() => scanner.scan(body));
}

async function translate(protocol: Protocol, type: string, body: Buffer): Promise<void> {
  const translation = await protocol.translate({
    headers: { "content-type": type },
    search: "",
    body,
    arrivedAtMs: NOW_MS,
    maxBodyBytes: 64 * 1024 * 1024,
    metadataThrottle: new MetadataThrottle(() => NOW_MS),
  });
  scan(translation.body);
}

const otlpRequest = ExportRequestMessage.fromObject(JSON.parse(SAMPLE_FILES["otlp.json"]));

// Messages are mutated before they are compressed, or few would get past snappy.
export const WRITE_TARGETS: Record<string, Target> = {
  "otlp-json": {
    seeds: [JSON.stringify(JSON.parse(SAMPLE_FILES["otlp.json"]))],
    run: (input) => translate(otlp, "application/json", input),
  },
  "otlp-protobuf": {
    seeds: [ExportRequestMessage.encode(otlpRequest).finish()],
    run: (input) => translate(otlp, PROTOBUF, input),
  },
  influx: { seeds: [SAMPLE_FILES["lines.influx"]], run: (input) => translate(influx, "", input) },
  "remote-write-1": { seeds: [VERSION_1], run: (input) => scan(compressSync(input)) },
  "remote-write-2": {
    seeds: [VERSION_2],
    run: (input) => translate(remoteWrite2, PROTOBUF, compressSync(input)),
  },
  snappy: { seeds: [compressSync(Buffer.from(VERSION_1))], run: compareSnappy },
  splitter: { seeds: [VERSION_1], run: split },
};
