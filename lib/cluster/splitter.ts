import { compressSync } from "snappy";
import { checkLabels } from "@/lib/aggregation/label-check";
import type { EngineSettings } from "@/lib/aggregation/parts";
import { UserError } from "@/lib/errors/user-error";
import { Kernel } from "@/lib/remote-write/kernel";
import { MessageWriter } from "@/lib/remote-write/message-writer";
import type { ScannedWrite } from "@/lib/remote-write/scanned-write";
import { WriteScanner } from "@/lib/remote-write/scanner";
import { hashOfMetricName } from "./metric-hash";
import type { Replica } from "./records";

const MIB = 1024 * 1024;
/** A partition's piece is cut off once it is this large, before compression. */
const PIECE_BYTES = MIB;
const MAX_SERIES_BYTES = 4 * MIB;

export interface Piece {
  partition: number;
  /** Remote write 1.0, compressed. */
  body: Buffer;
}

export interface SplitWrite {
  samples: number;
  /** The HA replica that sent it, if one did. */
  replica: Replica | undefined;
}

/**
 * Sorts the series of writes into partitions, by metric name. No rule changes a name, so all the
 * inputs of an output meet in one partition, under any rules and for good.
 */
export class Splitter {
  private readonly scanner = new WriteScanner(new Kernel());
  private readonly messages: MessageWriter[];
  private pieces: Piece[] = [];

  constructor(
    partitionCount: number,
    private readonly settings: EngineSettings,
  ) {
    this.messages = Array.from({ length: partitionCount }, () => new MessageWriter());
  }

  /** Takes all of a body, or throws and takes none. */
  add(body: Uint8Array): SplitWrite {
    const write = this.scanner.scan(body);
    const { entryCount, starts, ends, labelStarts, labelEnds, bytes } = write;
    checkSeriesSizes(write);

    // Neighbours often share a metric, and are then copied as one run.
    let [runStart, runEnd, runPartition] = [0, 0, 0];
    for (let entry = 0; entry < entryCount; entry++) {
      const hash = hashOfMetricName(bytes, labelStarts[entry], labelEnds[entry]);
      const partition = hash % this.messages.length;
      if (
        partition !== runPartition ||
        starts[entry] !== runEnd ||
        runEnd - runStart >= PIECE_BYTES
      ) {
        this.copy(runPartition, bytes, runStart, runEnd);
        runStart = starts[entry];
        runPartition = partition;
      }
      runEnd = ends[entry];
    }
    this.copy(runPartition, bytes, runStart, runEnd);
    // Metadata names a family, whose metrics may be anywhere, so one partition keeps it all.
    for (const { start, end } of write.metadata) this.copy(0, bytes, start, end);

    return { samples: write.sampleCount + write.histogramCount, replica: this.replicaOf(write) };
  }

  /** All that has been added since the last call, each partition's in order. */
  take(): Piece[] {
    this.messages.forEach((_, partition) => this.cut(partition));
    const { pieces } = this;
    this.pieces = [];
    return pieces;
  }

  private copy(partition: number, bytes: Buffer, start: number, end: number): void {
    const message = this.messages[partition];
    message.copy(bytes, start, end);
    if (message.length >= PIECE_BYTES) this.cut(partition);
  }

  private cut(partition: number): void {
    const message = this.messages[partition];
    if (message.length > 0) this.pieces.push({ partition, body: compressSync(message.take()) });
  }

  /** A replica labels all its series alike, so the first speaks for the request. */
  private replicaOf({
    entryCount,
    bytes,
    labelStarts,
    labelEnds,
  }: ScannedWrite): Replica | undefined {
    if (entryCount === 0) return undefined;
    const check = checkLabels(bytes.subarray(labelStarts[0], labelEnds[0]));
    const labels = new Map("labels" in check ? check.labels : []);
    const cluster = labels.get(this.settings.haClusterLabel);
    const replica = labels.get(this.settings.haReplicaLabel);
    return cluster && replica ? [cluster, replica] : undefined;
  }
}

function checkSeriesSizes({ entryCount, starts, ends, metadata }: ScannedWrite): void {
  let largest = 0;
  for (let entry = 0; entry < entryCount; entry++) {
    largest = Math.max(largest, ends[entry] - starts[entry]);
  }
  for (const { start, end } of metadata) largest = Math.max(largest, end - start);
  if (largest <= MAX_SERIES_BYTES) return;
  throw new UserError(
    `One entry of the request has ${largest} bytes, and a cluster's limit is ${MAX_SERIES_BYTES}; send smaller batches`,
    413,
  );
}
