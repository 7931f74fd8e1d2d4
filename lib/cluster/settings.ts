import type { KafkaSettings } from "@/lib/kafka/settings";

export interface ClusterSettings {
  kafka: KafkaSettings;
  /** What the list of members calls this node. */
  nodeName: string;
  /** Once a sample has waited this long for the store, senders are told to retry. */
  maxLagMs: number;
}
