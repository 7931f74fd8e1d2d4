import protobuf from "protobufjs";
import { tooMany } from "@/lib/remote-write/limits";

/** Tags, lengths and small numbers in one message. Two bytes can stand for a whole object. */
const MAX_VARINTS = 8_000_000;

/** Stops the decoding of a message that would take far more memory than its size suggests. */
export class BoundedReader extends protobuf.BufferReader {
  private varints = 0;

  override uint32(): number {
    if (++this.varints > MAX_VARINTS) throw tooMany("protobuf tags and lengths", MAX_VARINTS);
    return super.uint32();
  }
}
