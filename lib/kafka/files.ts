import { open, rm, type FileHandle } from "node:fs/promises";
import { join } from "node:path";
import { ulid } from "ulid";
import type { KafkaRecord } from "./reader";
import type { KafkaWriter } from "./writer";

const CHUNK_BYTES = 1024 * 1024;

/** The key of each chunk. */
interface ChunkKey<Label> {
  /** Tells apart uploads that overlap, even of the same file. */
  upload: string;
  label: Label;
  index: number;
  count: number;
}

export interface ReceivedFile<Label> {
  label: Label;
  path: string;
  /** Of its first chunk. */
  offset: number;
}

/** Puts a file in a partition, in chunks. Gives the offset of the first. */
export async function uploadFile<Label>(
  writer: KafkaWriter,
  { topic, partition }: { topic: string; partition: number },
  { path, label }: { path: string; label: Label },
): Promise<number> {
  const file = await open(path);
  try {
    const count = Math.max(1, Math.ceil((await file.stat()).size / CHUNK_BYTES));
    const upload = ulid();
    const offsets: number[] = [];
    for (let index = 0; index < count; index++) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES));
      const key: ChunkKey<Label> = { upload, label, index, count };
      const chunk = {
        partition,
        key: Buffer.from(JSON.stringify(key)),
        value: buffer.subarray(0, bytesRead),
      };
      offsets.push(await writer.append(topic, [chunk]));
    }
    return offsets[0];
  } finally {
    await file.close();
  }
}

/** Puts chunks together again, in a folder. A file whose upload broke off is never whole. */
export class FileAssembler<Label> {
  private readonly begun = new Map<
    string,
    ReceivedFile<Label> & { file: FileHandle; next: number }
  >();

  constructor(
    private readonly folder: string,
    private readonly isWanted: (label: Label) => boolean = () => true,
  ) {}

  /** Gives a file once this chunk has made it whole. */
  async add({ key, value, offset }: KafkaRecord): Promise<ReceivedFile<Label> | undefined> {
    const { upload, label, index, count } = JSON.parse(String(key)) as ChunkKey<Label>;
    if (index === 0 && !this.begun.has(upload) && this.isWanted(label)) {
      const path = join(this.folder, ulid());
      this.begun.set(upload, { label, path, offset, file: await open(path, "w"), next: 0 });
    }
    const received = this.begun.get(upload);
    if (received?.next !== index) return undefined;
    await received.file.appendFile(value);
    if (++received.next < count) return undefined;

    this.begun.delete(upload);
    await received.file.close();
    return { label, path: received.path, offset: received.offset };
  }

  /** Deletes the files that are not whole. */
  async discardRest(): Promise<void> {
    for (const { file, path } of this.begun.values()) {
      await file.close();
      await rm(path);
    }
    this.begun.clear();
  }
}
