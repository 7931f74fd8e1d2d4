import protobuf from "protobufjs";
import { compressSync } from "snappy";
import { SECOND_MS } from "@/lib/time/duration";
import type { LogEntry } from "../signals";
import type { Push } from "./pusher";

export const LokiPushMessage = protobuf
  .parse(
    `syntax = "proto3";
    message PushRequest { repeated Stream streams = 1; }
    message Stream { string labels = 1; repeated Entry entries = 2; }
    message Entry { Timestamp timestamp = 1; string line = 2; }
    message Timestamp { int64 seconds = 1; int32 nanos = 2; }`,
  )
  .root.lookupType("PushRequest");

interface WireEntry {
  timestamp: { seconds: number; nanos: number };
  line: string;
}

/** One tenant's lines on their way to Loki, by stream. */
export class LokiBatch {
  bytes = 0;
  private items = 0;
  private readonly streams = new Map<string, WireEntry[]>();

  constructor(private readonly tenant: string) {}

  add(stream: string, { time, line }: LogEntry, bytes: number): void {
    const seconds = Math.floor(time.epochMs / SECOND_MS);
    const nanos = (time.epochMs - seconds * SECOND_MS) * 1e6 + time.nanos;
    const entries = this.streams.get(stream) ?? [];
    if (entries.length === 0) this.streams.set(stream, entries);
    entries.push({ timestamp: { seconds, nanos }, line });
    this.bytes += bytes;
    this.items++;
  }

  toPush(): Push {
    const streams = [...this.streams].map(([labels, entries]) => ({ labels, entries }));
    return {
      body: compressSync(LokiPushMessage.encode({ streams }).finish()),
      headers: {
        "content-type": "application/x-protobuf",
        "content-encoding": "snappy",
        ...(this.tenant && { "x-scope-orgid": this.tenant }),
      },
      items: this.items,
    };
  }
}

/** As in `{a="x", b="y"}`. JSON's escapes are among Go's. */
export function formatStream(labels: Iterable<[string, string]>): string {
  const sorted = [...labels].sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${sorted.map(([name, value]) => `${name}=${JSON.stringify(value)}`).join(", ")}}`;
}
