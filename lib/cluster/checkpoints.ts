import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Logger } from "pino";
import { ulid } from "ulid";
import type { FileFormat } from "@/lib/journal/file-header";
import { DamagedFileError, readStateFile, writeStateFile } from "@/lib/journal/state-file";
import type { KafkaAdmin } from "@/lib/kafka/admin";
import { FileAssembler, uploadFile, type ReceivedFile } from "@/lib/kafka/files";
import type { KafkaReader } from "@/lib/kafka/reader";
import type { KafkaWriter } from "@/lib/kafka/writer";
import type { PartitionState } from "./partition-engine";
import type { Topics } from "./topics";

const FORMAT: FileFormat = { magic: "MFPC", version: 1 };
const AT_ONCE = { minBytes: 1, maxWaitMs: 500 };

/** A checkpoint is labelled with the offset of the first record that it does not include. */
type Label = number;

/** Where a checkpoint stands in the two topics. */
export interface Place {
  sampleOffset: number;
  checkpointOffset: number;
}

export interface Draft {
  path: string;
  sampleOffset: number;
}

interface Options {
  topics: Topics;
  reader: KafkaReader;
  writer: KafkaWriter;
  admin: KafkaAdmin;
  /** For files on their way to or from Kafka. */
  folder: string;
  logger: Logger;
}

/** Partitions' saved states, in Kafka. Whoever wrote one, it is right: all owners compute the same. */
export class Checkpoints {
  constructor(private readonly options: Options) {}

  /** The intact state that is furthest on, if there is any. */
  async load(partition: number): Promise<(Place & { state: PartitionState }) | undefined> {
    const files: Array<ReceivedFile<Label>> = [];
    try {
      await this.download(partition, files);
      for (const { path, label, offset } of files.toSorted(
        (one, other) => other.label - one.label,
      )) {
        try {
          const state = readStateFile<PartitionState>(path, FORMAT);
          return { state, sampleOffset: label, checkpointOffset: offset };
        } catch (error) {
          if (!(error instanceof DamagedFileError)) throw error;
          this.options.logger.warn(
            `A checkpoint of partition ${partition} is damaged; using the one before`,
          );
        }
      }
      return undefined;
    } finally {
      for (const { path } of files) await rm(path);
    }
  }

  /** Writes the state to a file now. Pass that on to `publish` or `discard`. */
  draft(state: PartitionState, sampleOffset: number): Draft {
    const path = join(this.options.folder, ulid());
    writeStateFile(path, FORMAT, state);
    return { path, sampleOffset };
  }

  async publish(partition: number, { path, sampleOffset }: Draft): Promise<Place> {
    const { writer, topics } = this.options;
    const destination = { topic: topics.checkpoints, partition };
    const checkpointOffset = await uploadFile<Label>(writer, destination, {
      path,
      label: sampleOffset,
    });
    return { sampleOffset, checkpointOffset };
  }

  discard({ path }: Draft): Promise<void> {
    return rm(path, { force: true });
  }

  /** Lets Kafka forget the samples that a checkpoint includes, and the checkpoints before it. */
  async forgetBefore(partition: number, place: Place): Promise<void> {
    const { admin, topics } = this.options;
    await admin.deleteBefore(topics.checkpoints, partition, place.checkpointOffset);
    await admin.deleteBefore(topics.samples, partition, place.sampleOffset);
  }

  private async download(partition: number, files: Array<ReceivedFile<Label>>): Promise<void> {
    const { reader, folder } = this.options;
    const assembler = new FileAssembler<Label>(folder);
    let offset = await reader.findOffset(partition, "EARLIEST");
    const endOffset = await reader.findOffset(partition, "LATEST");
    try {
      while (offset < endOffset) {
        const [{ records }] = await reader.fetch(new Map([[partition, offset]]), AT_ONCE);
        for (const record of records) {
          const file = await assembler.add(record);
          if (file) files.push(file);
          offset = record.offset + 1;
        }
      }
    } finally {
      await assembler.discardRest();
    }
  }
}
