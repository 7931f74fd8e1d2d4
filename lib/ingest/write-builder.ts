import { compressSync } from "snappy";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import { tooMany, WriteLimits } from "@/lib/remote-write/limits";
import { encodeWriteMessage, type Series } from "@/lib/remote-write/write-request";
import { tooLarge } from "./body";
import type { IngestRequest } from "./protocol";

/** Builds a remote write 1.0 body, and stops as soon as a small request has grown too large. */
export class WriteBuilder {
  private readonly parts: Uint8Array[] = [];
  private readonly metadata: MetricMetadata[] = [];
  private bytes = 0;

  constructor(private readonly request: IngestRequest) {}

  add(series: Series): void {
    this.addEncoded(encodeWriteMessage({ series: [series] }));
  }

  /** Takes a WriteRequest message with one series. */
  addEncoded(message: Uint8Array): void {
    const limit = WriteLimits.seriesPerRequest;
    if (this.parts.push(message) > limit) throw tooMany("series", limit);
    this.bytes += message.length;
    this.checkRoomFor(0);
  }

  checkRoomFor(bytes: number): void {
    const { maxBodyBytes } = this.request;
    if (this.bytes + bytes > maxBodyBytes) throw tooLarge(maxBodyBytes, "as Prometheus series");
  }

  describe(metadata: MetricMetadata): void {
    if (!this.request.metadataThrottle.isDue(metadata)) return;
    this.metadata.push(metadata);
    this.bytes += metadata.family.length + metadata.help.length + metadata.unit.length;
    this.checkRoomFor(0);
  }

  finish(): Buffer {
    const metadata = encodeWriteMessage({ series: [], metadata: this.metadata });
    return compressSync(Buffer.concat([...this.parts, metadata]));
  }
}
