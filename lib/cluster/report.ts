import type { Census, ClusterMember, Gap } from "@/lib/aggregation/reports";
import type { SampleTotals } from "@/lib/aggregation/sample-counts";

/** Of every record in `reports`, as its key. A node passes over those of another version. */
export const REPORT_FORMAT = Buffer.from("1");

export interface PartitionReport {
  partition: number;
  /** Null until the store has any of its windows. */
  publishedThroughMs: number | null;
  gaps: Gap[];
  lagMs: number;
  segments: Census["segments"];
  /** Only in every few reports, as there can be thousands. */
  rules?: Census["rules"];
}

/** What each node says of itself, every second. */
export interface NodeReport extends SampleTotals, Pick<ClusterMember, "id" | "name" | "problem"> {
  kind: "report";
  queuedBytes: number;
  storeProblem: string | undefined;
  /** Those that it owns and has caught up with. */
  partitions: PartitionReport[];
}

/** Asks the owner of each partition to put a file in `transfers`. */
export interface Question {
  kind: "question";
  id: string;
  subject: "inventory" | "metadata";
}

export type Bulletin = NodeReport | Question | { kind: "farewell"; id: string };
