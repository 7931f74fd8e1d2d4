import { gzipSync } from "node:zlib";
import { compressSync } from "snappy";
import { ExportRequestMessage } from "@/lib/ingest/otlp/schema";
import { RequestMessage } from "@/lib/ingest/remote-write/version-2-message";
import { encodeWrite } from "@/lib/remote-write/write-request";

const MIB = 1024 * 1024;
const PROTOBUF = "application/x-protobuf";

export interface Door {
  port: "ingest" | "web";
  path: string;
  headers?: Record<string, string>;
}

export interface Input {
  name: string;
  door: Door;
  makeBody(): string | Buffer;
  /** How many are sent at the same time. */
  copies?: number;
}

function ingestDoor(path: string, type: string, encoding: string): Door {
  return { port: "ingest", path, headers: { "content-type": type, "content-encoding": encoding } };
}

const WRITE_1 = ingestDoor("/api/v1/write", PROTOBUF, "snappy");
const WRITE_2 = ingestDoor(
  "/api/v1/write",
  `${PROTOBUF};proto=io.prometheus.write.v2.Request`,
  "snappy",
);
const OTLP = ingestDoor("/v1/metrics", PROTOBUF, "gzip");
const OTLP_JSON = ingestDoor("/v1/metrics", "application/json", "gzip");
const INFLUX = ingestDoor("/write", "text/plain", "gzip");
const RULES: Door = { port: "web", path: "/aggregations/check-rules" };
const IMPORT: Door = { port: "web", path: "/api/usage/import?name=input" };
const QUERY: Door = {
  port: "web",
  path: "/api/v1/query",
  headers: { "content-type": "application/x-www-form-urlencoded" },
};

function listOf<Item>(length: number, itemAt: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => itemAt(index));
}

function formOf(query: string): string {
  return String(new URLSearchParams({ query }));
}

function remoteWrite1(series: number): Buffer {
  const samples = [{ timestampMs: Date.now(), value: 1 }];
  return encodeWrite({
    series: listOf(series, (index) => ({ labels: { __name__: "m", pod: `p${index}` }, samples })),
  });
}

function remoteWrite2(series: number): Buffer {
  const symbols = ["", "__name__", "m", "pod", ...listOf(series, (index) => `p${index}`)];
  const message = RequestMessage.encode({
    symbols: symbols.map((symbol) => Buffer.from(symbol)),
    timeseries: listOf(series, (index) => ({ labelsRefs: [1, 2, 3, 4 + index] })),
  });
  return compressSync(Buffer.from(message.finish()));
}

function otlpRequest(points: number): object {
  const dataPoints = listOf(points, (index) => ({
    timeUnixNano: `${Date.now()}000000`,
    asDouble: 1,
    attributes: [{ key: "pod", value: { stringValue: `p${index}` } }],
  }));
  return {
    resourceMetrics: [{ scopeMetrics: [{ metrics: [{ name: "m", gauge: { dataPoints } }] }] }],
  };
}

function otlpProtobuf(points: number): Buffer {
  const message = ExportRequestMessage.fromObject(otlpRequest(points));
  return gzipSync(ExportRequestMessage.encode(message).finish());
}

function influxLines(series: number): Buffer {
  return gzipSync(listOf(series, (index) => `m,pod=p${index} value=1\n`).join(""));
}

function aliasBomb(): string {
  const levels = listOf(9, (at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`);
  return ["a0: &a0 [x]", ...levels].join("\n");
}

function ruleSet(rules: number): string {
  const ruleAt = (index: number): object => {
    return { metric: `m${index}`, drop_labels: ["pod", "instance"], aggregations: ["sum"] };
  };
  return JSON.stringify(listOf(rules, ruleAt), null, 2);
}

export const PAST_A_LIMIT: Input[] = [
  { name: "Snappy bomb", door: WRITE_1, makeBody: () => compressSync(Buffer.alloc(500 * MIB)) },
  {
    name: "16 gzip bombs of 1 GiB",
    door: OTLP,
    makeBody: () => Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(MIB)))),
    copies: 16,
  },
  { name: "600,000 series, remote write 1.0", door: WRITE_1, makeBody: () => remoteWrite1(6e5) },
  { name: "600,000 series, remote write 2.0", door: WRITE_2, makeBody: () => remoteWrite2(6e5) },
  { name: "600,000 series, Influx", door: INFLUX, makeBody: () => influxLines(6e5) },
  {
    name: "4 times 600,000 series, OTLP",
    door: OTLP,
    makeBody: () => otlpProtobuf(6e5),
    copies: 4,
  },
  {
    name: "60 MiB of spaces, OTLP JSON",
    door: OTLP_JSON,
    makeBody: () => gzipSync(`${" ".repeat(60 * MIB)}?`),
  },
  {
    name: "PromQL nested 10,000 deep",
    door: QUERY,
    makeBody: () => formOf(`${"(".repeat(1e4)}up${")".repeat(1e4)}`),
  },
  { name: "YAML alias bomb", door: IMPORT, makeBody: aliasBomb },
  { name: "30 KB of broken YAML", door: IMPORT, makeBody: () => `a: ${"]".repeat(3e4)}` },
  { name: "1 MB of broken YAML", door: IMPORT, makeBody: () => `a: ${"]".repeat(1e6)}` },
  { name: "3 million JSON values", door: RULES, makeBody: () => `[${"{},".repeat(3e6)}]` },
  {
    name: "A rule with 100,000 labels",
    door: RULES,
    makeBody: () => JSON.stringify([{ metric: "m", drop_labels: listOf(1e5, (at) => `l${at}`) }]),
  },
  { name: "60 MiB of spaces, as rules", door: RULES, makeBody: () => `${" ".repeat(60 * MIB)}?` },
  {
    name: "16 times 60 MiB of line ends, as rules",
    door: RULES,
    makeBody: () => Buffer.from(`${"\r".repeat(60 * MIB)}?`),
    copies: 16,
  },
];

export const AT_A_LIMIT: Input[] = [
  {
    name: "500,000 new series, remote write 1.0",
    door: WRITE_1,
    makeBody: () => remoteWrite1(5e5),
  },
  { name: "500,000 new series, OTLP", door: OTLP, makeBody: () => otlpProtobuf(5e5) },
  {
    name: "400,000 new series, OTLP JSON",
    door: OTLP_JSON,
    makeBody: () => gzipSync(JSON.stringify(otlpRequest(4e5))),
  },
  { name: "500,000 new series, Influx", door: INFLUX, makeBody: () => influxLines(5e5) },
  {
    name: "60 MiB of line ends, Influx",
    door: INFLUX,
    makeBody: () => gzipSync(Buffer.alloc(60 * MIB, "\r")),
  },
  {
    name: "PromQL of 260,000 characters",
    door: QUERY,
    makeBody: () => formOf(`up{${'a="b",'.repeat(43_000)}}`),
  },
  { name: "100,000 rules", door: RULES, makeBody: () => ruleSet(1e5) },
];
