import { UserError } from "@/lib/errors/user-error";
import type { KafkaAdmin } from "@/lib/kafka/admin";
import type { KafkaSettings } from "@/lib/kafka/settings";
import { MINUTE_MS } from "@/lib/time/duration";

const MIB = 1024 * 1024;
export const MAX_BATCH_BYTES = 16 * MIB;

const COMMON = { "cleanup.policy": "delete", "max.message.bytes": String(MAX_BATCH_BYTES) };
/** Owners delete what their checkpoints have made needless, and nothing else may. */
const KEPT = { ...COMMON, "retention.ms": "-1", "retention.bytes": "-1" };
const FLEETING = {
  ...COMMON,
  "retention.ms": String(10 * MINUTE_MS),
  "segment.ms": String(10 * MINUTE_MS),
};
const SEGMENTS = { "segment.bytes": String(128 * MIB) };

export interface Topics {
  /** The aggregators' log. */
  samples: string;
  /** Of the partition of `samples` with the same number. */
  checkpoints: string;
  /** What each node says of itself, and asks of the others. */
  reports: string;
  /** The answers to those questions. */
  transfers: string;
  partitionCount: number;
}

/** Makes the topics that are missing, and refuses any that could lose or misplace a sample. */
export async function provideTopics(admin: KafkaAdmin, settings: KafkaSettings): Promise<Topics> {
  async function provide(
    suffix: string,
    partitions: number,
    needed: Record<string, string>,
  ): Promise<string> {
    const name = `${settings.prefix}.${suffix}`;
    const actualCount = await admin.provideTopic({
      name,
      partitions,
      config: { ...needed, ...SEGMENTS },
    });
    if (actualCount !== partitions) {
      throw new UserError(
        `the Kafka topic ${name} has ${actualCount} partitions, not ${partitions}; their number cannot change, ` +
          "so set METRICFOLD_KAFKA_PARTITIONS as it was, or start afresh under another METRICFOLD_KAFKA_PREFIX",
      );
    }
    const actual = await admin.readConfig(name);
    for (const [key, value] of Object.entries(needed)) {
      if (actual.get(key) === value) continue;
      throw new UserError(
        `the Kafka topic ${name} has ${key}=${actual.get(key)}; set it to ${value}`,
      );
    }
    return name;
  }

  const partitionCount = settings.partitions;
  // One clock for each partition, whichever node writes to it.
  const stamped = { ...KEPT, "message.timestamp.type": "LogAppendTime" };
  return {
    samples: await provide("samples", partitionCount, stamped),
    checkpoints: await provide("checkpoints", partitionCount, KEPT),
    reports: await provide("reports", 1, FLEETING),
    transfers: await provide("transfers", 1, FLEETING),
    partitionCount,
  };
}
