import { UserError } from "@/lib/errors/user-error";

const WireType = { varint: 0, fixed64: 1, bytes: 2, fixed32: 5 } as const;
const TWO_TO_THE_32 = 2 ** 32;

/** Reads protobuf in place. Its caller checks that it has not gone past the end of a message. */
export class WireCursor {
  at = 0;
  bytes: Uint8Array = new Uint8Array(0);
  private origin = 0;

  reset(bytes: Uint8Array, at: number): void {
    this.bytes = bytes;
    this.at = this.origin = at;
  }

  /** A tag or a length: at most 28 bits. */
  smallVarint(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    if (byte < 0x80) return byte;
    let value = byte & 0x7f;
    for (let shift = 7; shift < 28; shift += 7) {
      byte = bytes[this.at++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw this.malformed("a tag or a length is too large");
  }

  /** Exact within ±2^53. */
  int64(): number {
    const { bytes } = this;
    let low = 0;
    let high = 0;
    for (let shift = 0; shift < 70; shift += 7) {
      const byte = bytes[this.at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (byte < 0x80) return high * TWO_TO_THE_32 + (low >>> 0);
    }
    throw this.malformed("a number is too long");
  }

  /** Reads a length, and gives the end of the field that follows it. */
  fieldEnd(limit: number): number {
    const end = this.smallVarint() + this.at;
    if (end > limit) throw this.malformed("a field runs past the end of its message");
    return end;
  }

  skip(tag: number, limit: number): void {
    const wireType = tag & 7;
    if (tag < 8) throw this.malformed("a field has the number 0");
    if (wireType === WireType.varint) this.int64();
    else if (wireType === WireType.fixed64) this.at += 8;
    else if (wireType === WireType.bytes) this.at = this.fieldEnd(limit);
    else if (wireType === WireType.fixed32) this.at += 4;
    else throw this.malformed(`the wire type ${wireType} is unknown`);
  }

  /** Stores and libraries do not agree on a known field in another form, so it goes no further. */
  skipUnknown(tag: number, limit: number, knownTags: readonly number[]): void {
    if (knownTags.some((known) => known >> 3 === tag >> 3)) {
      throw this.malformed(`field ${tag >> 3} cannot have the wire type ${tag & 7}`);
    }
    this.skip(tag, limit);
  }

  expectEnd(end: number): void {
    if (this.at !== end) throw this.malformed("a field runs past the end of its message");
  }

  malformed(cause: string): UserError {
    return new UserError(
      `The body is not a remote write 1.0 message: at byte ${this.at - this.origin}, ${cause}; ` +
        "check that the Content-Type names the protocol that the sender uses",
    );
  }
}
