import { ProduceAcks, Producer } from "@platformatic/kafka";
import { clientOptionsOf, Renewable } from "./connection";
import type { KafkaSettings } from "./settings";

export interface NewRecord {
  partition: number;
  key?: Buffer;
  value: Buffer;
}

export class KafkaWriter {
  private readonly producer: Renewable<Producer>;

  constructor(settings: KafkaSettings) {
    this.producer = new Renewable(() => new Producer(clientOptionsOf(settings)));
  }

  /** Resolves once every replica in sync has the records, with the offset of the first. */
  async append(topic: string, records: readonly NewRecord[]): Promise<number> {
    const messages = records.map((record) => ({ topic, ...record }));
    const { offsets = [] } = await this.producer.use((producer) =>
      producer.send({ messages, acks: ProduceAcks.ALL }),
    );
    return Number(offsets.find(({ partition }) => partition === records[0].partition)?.offset);
  }

  close(): void {
    this.producer.close();
  }
}
