import { Admin, ConfigResourceTypes } from "@platformatic/kafka";
import { clientOptionsOf, isKafkaError, Renewable } from "./connection";
import type { KafkaSettings } from "./settings";

/** Stands for the brokers' `default.replication.factor`. */
const BROKER_DEFAULT = -1;

export interface TopicSpec {
  name: string;
  partitions: number;
  config: Record<string, string>;
}

export class KafkaAdmin {
  private readonly admin: Renewable<Admin>;

  constructor(settings: KafkaSettings) {
    this.admin = new Renewable(() => new Admin(clientOptionsOf(settings)));
  }

  /** Makes the topic unless it exists, and gives the number of partitions that it has. */
  provideTopic({ name, partitions, config }: TopicSpec): Promise<number> {
    return this.admin.use(async (admin) => {
      if (!(await admin.listTopics()).includes(name)) {
        const configs = Object.entries(config).map(([key, value]) => ({ name: key, value }));
        await admin
          .createTopics({ topics: [name], partitions, replicas: BROKER_DEFAULT, configs })
          .catch((error: unknown) => {
            if (!isKafkaError(error, "TOPIC_ALREADY_EXISTS")) throw error;
          });
      }
      const { topics } = await admin.metadata({ topics: [name], forceUpdate: true });
      return topics.get(name)?.partitionsCount ?? 0;
    });
  }

  /** The topic's settings, as the broker applies them. */
  readConfig(name: string): Promise<Map<string, string>> {
    return this.admin.use(async (admin) => {
      const resources = [{ resourceType: ConfigResourceTypes.TOPIC, resourceName: name }];
      const [{ configs }] = await admin.describeConfigs({ resources });
      return new Map(configs.map((config) => [config.name, config.value ?? ""]));
    });
  }

  async deleteBefore(name: string, partition: number, offset: number): Promise<void> {
    const partitions = [{ partition, offset: BigInt(offset) }];
    await this.admin.use((admin) => admin.deleteRecords({ topics: [{ name, partitions }] }));
  }

  close(): void {
    this.admin.close();
  }
}
