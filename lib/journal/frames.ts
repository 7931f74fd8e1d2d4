import { crc32 } from "node:zlib";

// A frame is a marker, the payload's length, its checksum and the payload. The marker lets a reader
// find its footing again after damage.
export const FRAME_MARKER = Buffer.from([0xf0, 0x1d, 0x9c, 0xe5]);
export const FRAME_HEADER_BYTES = 12;

export function encodeFrameHeader(payload: readonly Uint8Array[]): Buffer {
  let length = 0;
  let checksum = 0;
  for (const part of payload) {
    length += part.length;
    if (part.length > 0) checksum = crc32(part, checksum);
  }
  const header = Buffer.allocUnsafe(FRAME_HEADER_BYTES);
  FRAME_MARKER.copy(header);
  header.writeUInt32LE(length, 4);
  header.writeUInt32LE(checksum, 8);
  return header;
}

/** Undefined unless the bytes are a frame's header. */
export function payloadLengthOf(header: Buffer): number | undefined {
  return header.readUInt32LE(0) === FRAME_MARKER.readUInt32LE(0)
    ? header.readUInt32LE(4)
    : undefined;
}

export function isIntact(header: Buffer, payload: Buffer): boolean {
  return crc32(payload) === header.readUInt32LE(8);
}
