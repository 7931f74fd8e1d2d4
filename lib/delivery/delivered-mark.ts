import { closeSync, constants, openSync } from "node:fs";
import { crc32 } from "node:zlib";
import {
  encodeFileHeader,
  FILE_HEADER_BYTES,
  hasFileHeader,
  type FileFormat,
} from "@/lib/journal/file-header";
import { readFully, writeFully } from "@/lib/journal/file-io";

const FORMAT: FileFormat = { magic: "MFDM", version: 1 };
const CHECKSUM_AT = FILE_HEADER_BYTES + 8;

/** The batch up to which the store has everything. Overwritten in place, so a full disk can take it. */
export class DeliveredMark {
  /** 0 if the file is missing or damaged, which only has some batches sent again. */
  batchId = 0;
  private readonly file: number;
  private readonly bytes = Buffer.alloc(CHECKSUM_AT + 4);

  constructor(path: string) {
    const { bytes } = this;
    this.file = openSync(path, constants.O_RDWR | constants.O_CREAT);
    const isOurs = readFully(this.file, bytes, 0) && hasFileHeader(bytes, FORMAT, path);
    if (isOurs && bytes.readUInt32LE(CHECKSUM_AT) === this.checksum()) {
      this.batchId = bytes.readDoubleLE(FILE_HEADER_BYTES);
    }
    encodeFileHeader(FORMAT).copy(bytes);
  }

  moveTo(batchId: number): void {
    this.batchId = batchId;
    this.bytes.writeDoubleLE(batchId, FILE_HEADER_BYTES);
    this.bytes.writeUInt32LE(this.checksum(), CHECKSUM_AT);
    writeFully(this.file, [this.bytes], 0);
  }

  close(): void {
    closeSync(this.file);
  }

  private checksum(): number {
    return crc32(this.bytes.subarray(0, CHECKSUM_AT));
  }
}
