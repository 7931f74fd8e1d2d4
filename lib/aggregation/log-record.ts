import type { FileFormat } from "@/lib/journal/file-header";
import type { Plan } from "@/lib/rules/plan";
import type { Aggregator } from "./aggregator";
import type { EngineSettings } from "./parts";

export const JOURNAL_FORMAT: FileFormat = { magic: "MFJL", version: 1 };

export type LogEvent =
  | { kind: "resume"; settings: EngineSettings }
  | { kind: "plan"; plan: Plan }
  | { kind: "write"; body: Uint8Array }
  | { kind: "tick" };

export interface LogRecord {
  atMs: number;
  /** Keeps the batches' ids as they were, even if a record before this one has been damaged. */
  nextBatchId: number;
  event: LogEvent;
}

/** In the order of their numbers in the journal. */
const KINDS = ["resume", "plan", "write", "tick"] as const;
const HEADER_BYTES = 17;

/** A write's body stays as it was sent; the other events are JSON. */
export function encodeRecord({ atMs, nextBatchId, event }: LogRecord): Uint8Array[] {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt8(KINDS.indexOf(event.kind), 0);
  header.writeDoubleLE(atMs, 1);
  header.writeDoubleLE(nextBatchId, 9);
  return [header, event.kind === "write" ? event.body : Buffer.from(JSON.stringify(event))];
}

export function decodeRecord(payload: Buffer): LogRecord {
  const content = payload.subarray(HEADER_BYTES);
  const isWrite = KINDS[payload.readUInt8(0)] === "write";
  return {
    atMs: payload.readDoubleLE(1),
    nextBatchId: payload.readDoubleLE(9),
    event: isWrite
      ? { kind: "write", body: content }
      : (JSON.parse(content.toString()) as LogEvent),
  };
}

export function replayRecord(
  aggregator: Aggregator,
  { atMs, nextBatchId, event }: LogRecord,
): void {
  aggregator.numberBatchesFrom(nextBatchId);
  if (event.kind === "resume") aggregator.resume(atMs, event.settings);
  else if (event.kind === "plan") aggregator.follow(atMs, event.plan);
  else if (event.kind === "write") aggregator.write(atMs, aggregator.scan(event.body));
  else aggregator.tick(atMs);
}
