import { UserError } from "@/lib/errors/user-error";

/** What kind of file this is, and which layout of it this release writes. */
export interface FileFormat {
  /** Four ASCII characters. */
  magic: string;
  version: number;
}

export const FILE_HEADER_BYTES = 8;

export function encodeFileHeader({ magic, version }: FileFormat): Buffer {
  const header = Buffer.alloc(FILE_HEADER_BYTES);
  header.write(magic, "latin1");
  header.writeUInt32LE(version, 4);
  return header;
}

/** Whether the bytes open a file of this kind. Throws if a newer release wrote it. */
export function hasFileHeader(bytes: Buffer, format: FileFormat, path: string): boolean {
  if (bytes.length < FILE_HEADER_BYTES) return false;
  if (bytes.toString("latin1", 0, 4) !== format.magic) return false;

  const version = bytes.readUInt32LE(4);
  if (version > format.version) {
    throw new UserError(
      `${path} has format version ${version}, but this release reads up to ${format.version}; ` +
        "run the newer Metricfold that wrote it",
    );
  }
  return true;
}
