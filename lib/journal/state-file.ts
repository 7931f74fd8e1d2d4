import { closeSync, fstatSync, openSync, rmSync } from "node:fs";
import { DefaultDeserializer, DefaultSerializer } from "node:v8";
import { crc32 } from "node:zlib";
import { codeOf } from "@/lib/errors/user-error";
import { encodeFileHeader, FILE_HEADER_BYTES, hasFileHeader, type FileFormat } from "./file-header";
import { chunksOf, readFully, writeFully } from "./file-io";

// After the file header: the outline's length and the checksum of all that follows, then the
// outline (the state without its typed arrays), then the bytes of each typed array.
const PREAMBLE_BYTES = FILE_HEADER_BYTES + 8;
const ARRAY_TYPES = [Uint8Array, Int32Array, Float64Array] as const;

type TypedArray = Uint8Array | Int32Array | Float64Array;

export class DamagedFileError extends Error {
  constructor(path: string) {
    super(`${path} is damaged: it is cut short, or its checksum does not match`);
  }
}

/** Saves plain data, maps and typed arrays. The arrays go from memory to the file uncopied. */
export function writeStateFile(path: string, format: FileFormat, state: unknown): void {
  const writer = new OutlineWriter();
  writer.writeHeader();
  writer.writeValue(state);
  const outline = writer.releaseBuffer();

  const file = openSync(path, "w");
  try {
    let position = PREAMBLE_BYTES;
    let checksum = 0;
    for (const chunk of [outline, ...writer.arrays].flatMap((array) => [...chunksOf(array)])) {
      checksum = crc32(chunk, checksum);
      position += writeFully(file, [chunk], position);
    }
    const summary = Buffer.alloc(8);
    summary.writeUInt32LE(outline.length, 0);
    summary.writeUInt32LE(checksum, 4);
    writeFully(file, [encodeFileHeader(format), summary], 0);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(file);
  }
}

export function readStateFile<State>(path: string, format: FileFormat): State {
  const file = openSync(path, "r");
  try {
    const preamble = Buffer.alloc(PREAMBLE_BYTES);
    const isOurs = readFully(file, preamble, 0) && hasFileHeader(preamble, format, path);
    const outlineBytes = preamble.readUInt32LE(FILE_HEADER_BYTES);
    // Checked first, as damaged lengths could ask for any amount of memory.
    if (!isOurs || checksumOfContent(file) !== preamble.readUInt32LE(FILE_HEADER_BYTES + 4)) {
      throw new DamagedFileError(path);
    }

    const content = readContent(file, outlineBytes);
    if (!content) throw new DamagedFileError(path);
    return content.state as State;
  } finally {
    closeSync(file);
  }
}

/** The checksum leaves out the outline's length. If that is wrong, the parts do not fill the file. */
function readContent(file: number, outlineBytes: number): { state: unknown } | undefined {
  const { size } = fstatSync(file);
  if (PREAMBLE_BYTES + outlineBytes > size) return undefined;
  const outline = Buffer.alloc(outlineBytes);
  readFully(file, outline, PREAMBLE_BYTES);
  const reader = new OutlineReader(outline, file, PREAMBLE_BYTES + outlineBytes);
  try {
    reader.readHeader();
    const state: unknown = reader.readValue();
    return reader.position === size ? { state } : undefined;
  } catch (error) {
    // A lack of memory or a failing disk is no reason to give a checkpoint up.
    if (error instanceof RangeError || codeOf(error)) throw error;
    return undefined;
  }
}

function checksumOfContent(file: number): number {
  const { size } = fstatSync(file);
  const buffer = Buffer.allocUnsafe(1 << 20);
  let checksum = 0;
  for (let position = PREAMBLE_BYTES; position < size; position += buffer.length) {
    const chunk = buffer.subarray(0, Math.min(buffer.length, size - position));
    readFully(file, chunk, position);
    checksum = crc32(chunk, checksum);
  }
  return checksum;
}

class OutlineWriter extends DefaultSerializer {
  readonly arrays: TypedArray[] = [];

  _writeHostObject(array: TypedArray): void {
    this.writeUint32(ARRAY_TYPES.findIndex((type) => array instanceof type));
    this.writeDouble(array.length);
    this.arrays.push(array);
  }
}

class OutlineReader extends DefaultDeserializer {
  constructor(
    outline: Buffer,
    private readonly file: number,
    public position: number,
  ) {
    super(outline);
  }

  _readHostObject(): TypedArray {
    const array = new ARRAY_TYPES[this.readUint32()](this.readDouble());
    for (const chunk of chunksOf(array)) {
      readFully(this.file, chunk, this.position);
      this.position += chunk.length;
    }
    return array;
  }
}
