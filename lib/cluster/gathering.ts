import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { ulid } from "ulid";
import { UserError } from "@/lib/errors/user-error";
import { describeKafkaError } from "@/lib/kafka/connection";
import { FileAssembler, uploadFile } from "@/lib/kafka/files";
import type { KafkaReader } from "@/lib/kafka/reader";
import type { KafkaWriter } from "@/lib/kafka/writer";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";
import type { BulletinBoard } from "./bulletin-board";
import type { Partition } from "./partition";
import type { Question } from "./report";
import type { Topics } from "./topics";

/** With no part of an answer for this long, a partition is taken to have no owner. */
const PATIENCE_MS = 10 * SECOND_MS;
const PROMPTLY = { minBytes: 1, maxWaitMs: 250 };
/** It has all the metadata. */
const METADATA_PARTITION = 0;

interface Label {
  question: string;
  partition: number;
}

interface Options {
  topics: Topics;
  board: BulletinBoard;
  reader: KafkaReader;
  writer: KafkaWriter;
  folder: string;
  clock: Clock;
}

/** Brings what the partitions' owners hold to the one node that needs it, through Kafka. */
export class Gathering {
  constructor(private readonly options: Options) {}

  /** Lends `use` one file for each partition that holds the subject. */
  async ask<Result>(
    subject: Question["subject"],
    use: (paths: string[]) => Promise<Result>,
  ): Promise<Result> {
    const paths = new Map<number, string>();
    try {
      await this.collect({ kind: "question", id: ulid(), subject }, paths).catch(
        (error: unknown) => {
          const cause = describeKafkaError(error);
          throw new UserError(
            `the cluster's ${subject} is not at hand, as ${cause}; try again`,
            503,
          );
        },
      );
      return await use([...paths.values()]);
    } finally {
      for (const path of paths.values()) await rm(path, { force: true });
    }
  }

  async answer({ id, subject }: Question, partitions: Iterable<Partition>): Promise<void> {
    const { topics, writer, folder } = this.options;
    for (const { number, engine, isReplaying } of [...partitions]) {
      if (isReplaying || (subject === "metadata" && number !== METADATA_PARTITION)) continue;
      const path = join(folder, ulid());
      try {
        if (subject === "inventory") engine.aggregator.saveInventory(path);
        else await writeFile(path, JSON.stringify(engine.aggregator.metadata.entries()));
        const label: Label = { question: id, partition: number };
        await uploadFile(writer, { topic: topics.transfers, partition: 0 }, { path, label });
      } finally {
        await rm(path, { force: true });
      }
    }
  }

  private async collect(question: Question, paths: Map<number, string>): Promise<void> {
    const { topics, board, reader, folder, clock } = this.options;
    const wantedCount = question.subject === "metadata" ? 1 : topics.partitionCount;
    const assembler = new FileAssembler<Label>(folder, (label) => label.question === question.id);
    let offset = await reader.findOffset(0, "LATEST");
    await board.post(question);
    try {
      let heardAtMs = clock();
      while (paths.size < wantedCount) {
        if (clock() - heardAtMs > PATIENCE_MS) throw new Error("a partition is between owners");
        const [{ records }] = await reader.fetch(new Map([[0, offset]]), PROMPTLY);
        for (const record of records) {
          offset = record.offset + 1;
          if (record.key?.includes(question.id)) heardAtMs = clock();
          const file = await assembler.add(record);
          if (file && paths.has(file.label.partition)) await rm(file.path);
          else if (file) paths.set(file.label.partition, file.path);
        }
      }
    } finally {
      await assembler.discardRest();
    }
  }
}
