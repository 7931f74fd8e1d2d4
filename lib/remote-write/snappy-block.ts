import protobuf from "protobufjs";
import { UserError } from "@/lib/errors/user-error";

/** A copy element of three bytes gives at most 64. */
const MAX_EXPANSION = 22;

export function notSnappy(): UserError {
  return new UserError(
    "The body is not a snappy block, or it is cut short; compress it in snappy's block format, " +
      "not the framed one",
  );
}

/** Reads the length prefix, so that a body which is too large is refused before it is decoded. */
export function openSnappyBlock(block: Uint8Array): { messageBytes: number; elements: Uint8Array } {
  let messageBytes = 0;
  for (let at = 0; at < Math.min(block.length, 5); at++) {
    messageBytes += (block[at] & 0x7f) * 128 ** at;
    if (block[at] < 0x80) return { messageBytes, elements: block.subarray(at + 1) };
  }
  throw notSnappy();
}

/** Whether these elements could possibly decode to that many bytes. */
export function canHold(elements: Uint8Array, messageBytes: number): boolean {
  return messageBytes <= elements.length * MAX_EXPANSION;
}

/** Joins blocks without decoding them, as copies only look back. Joined messages are one message. */
export function joinSnappyBlocks(blocks: Uint8Array[]): Uint8Array {
  if (blocks.length === 1) return blocks[0];
  const opened = blocks.map(openSnappyBlock);
  const messageBytes = opened.reduce((sum, block) => sum + block.messageBytes, 0);
  const prefix = protobuf.Writer.create().uint32(messageBytes).finish();
  return Buffer.concat([prefix, ...opened.map((block) => block.elements)]);
}
