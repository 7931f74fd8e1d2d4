import { compressSync } from "snappy";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import { tooMany, WriteLimits } from "@/lib/remote-write/limits";
import { MessageWriter } from "@/lib/remote-write/message-writer";
import { SeriesTag } from "@/lib/remote-write/wire";
import { encodeWriteMessage, type Series } from "@/lib/remote-write/write-request";
import { tooLarge } from "./body";
import type { IngestRequest } from "./protocol";

const INITIAL_BYTES = 16 * 1024;

/** Builds a remote write 1.0 body, and stops as soon as a small request has grown too large. */
export class WriteBuilder {
  private readonly writer = new MessageWriter(INITIAL_BYTES);
  private readonly metadata: MetricMetadata[] = [];
  private metadataBytes = 0;
  private seriesCount = 0;

  constructor(private readonly request: IngestRequest) {}

  add({ labels, samples, exemplars = [], histograms = [], delta }: Series): void {
    const { writer } = this;
    writer.beginSeries();
    for (const name of Object.keys(labels).sort()) writer.textLabel(name, labels[name]);
    for (const { timestampMs, value } of samples) {
      if (value === "stale") writer.staleMarker(timestampMs);
      else writer.sample(timestampMs, value);
    }
    for (const exemplar of exemplars) writer.field(SeriesTag.exemplar, exemplar);
    for (const histogram of histograms) writer.field(SeriesTag.histogram, histogram);
    if (delta) writer.markAsDelta();
    writer.endSeries();
    this.countSeries();
  }

  /** Takes a WriteRequest message with one series. */
  addEncoded(message: Buffer): void {
    this.writer.copy(message, 0, message.length);
    this.countSeries();
  }

  checkRoomFor(bytes: number): void {
    const { maxBodyBytes } = this.request;
    if (this.writer.length + this.metadataBytes + bytes > maxBodyBytes) {
      throw tooLarge(maxBodyBytes, "as Prometheus series");
    }
  }

  describe(metadata: MetricMetadata): void {
    if (!this.request.metadataThrottle.isDue(metadata)) return;
    this.metadata.push(metadata);
    this.metadataBytes += metadata.family.length + metadata.help.length + metadata.unit.length;
    this.checkRoomFor(0);
  }

  finish(): Buffer {
    const metadata = Buffer.from(encodeWriteMessage({ series: [], metadata: this.metadata }));
    this.writer.copy(metadata, 0, metadata.length);
    return compressSync(this.writer.take());
  }

  private countSeries(): void {
    const limit = WriteLimits.seriesPerRequest;
    if (++this.seriesCount > limit) throw tooMany("series", limit);
    this.checkRoomFor(0);
  }
}
