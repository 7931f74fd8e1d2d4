import { setTimeout as sleep } from "node:timers/promises";
import type { KafkaReader } from "@/lib/kafka/reader";
import type { KafkaWriter } from "@/lib/kafka/writer";
import { SECOND_MS } from "@/lib/time/duration";
import { REPORT_FORMAT, type Bulletin } from "./report";

const PROMPTLY = { minBytes: 1, maxWaitMs: SECOND_MS };

/** The `reports` topic, where every node reads what any node posts from now on. */
export class BulletinBoard {
  private isStopped = false;

  constructor(
    private readonly topic: string,
    private readonly reader: KafkaReader,
    private readonly writer: KafkaWriter,
  ) {}

  async post(bulletin: Bulletin): Promise<void> {
    const value = Buffer.from(JSON.stringify(bulletin));
    await this.writer.append(this.topic, [{ partition: 0, key: REPORT_FORMAT, value }]);
  }

  async follow(onBulletin: (bulletin: Bulletin) => void): Promise<void> {
    let offset: number | undefined;
    while (!this.isStopped) {
      try {
        offset ??= await this.reader.findOffset(0, "LATEST");
        const [{ records }] = await this.reader.fetch(new Map([[0, offset]]), PROMPTLY);
        for (const record of records) {
          offset = record.offset + 1;
          if (record.key?.equals(REPORT_FORMAT)) onBulletin(JSON.parse(String(record.value)));
        }
      } catch {
        // The feeder tells of Kafka's trouble, and what was missed is out of date by now.
        offset = undefined;
        await sleep(SECOND_MS);
      }
    }
  }

  stop(): void {
    this.isStopped = true;
  }
}
