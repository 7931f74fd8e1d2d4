import type { Address } from "@/lib/network/address";

export const SASL_MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] as const;

export interface KafkaSettings {
  brokers: Address[];
  /** Starts the name of each topic, and is the name of the consumer group. */
  prefix: string;
  /** For topics that do not exist yet. */
  partitions: number;
  /** How long a node may be silent before its partitions go to others. */
  sessionTimeoutMs: number;
  tls: { caFile?: string; certFile?: string; keyFile?: string } | undefined;
  sasl:
    { mechanism: (typeof SASL_MECHANISMS)[number]; username: string; password: string } | undefined;
}
