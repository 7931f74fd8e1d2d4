import { gunzipSync, gzipSync } from "node:zlib";
import type { EngineSettings } from "@/lib/aggregation/parts";
import { UserError } from "@/lib/errors/user-error";
import type { KafkaRecord } from "@/lib/kafka/reader";
import type { NewRecord } from "@/lib/kafka/writer";
import type { AppliedPlan } from "@/lib/rules/plan";

/** Of every record in `samples`. Its key is this number and then that of its kind. */
const FORMAT_VERSION = 1;
const KINDS = ["write", "tick", "plan", "settings", "heard"] as const;

export type Replica = [cluster: string, replica: string];

/** What a partition's log holds. Its output is a function of these, and of their times. */
export type LogEntry =
  | { kind: "write"; body: Buffer }
  | { kind: "tick" }
  | ({ kind: "plan" } & AppliedPlan)
  | { kind: "settings"; settings: EngineSettings }
  /** HA replicas that are alive, whichever partitions their samples went to. */
  | { kind: "heard"; replicas: Replica[] };

export type EncodedEntry = Omit<NewRecord, "partition">;

export function encodeEntry(entry: LogEntry): EncodedEntry {
  const key = Buffer.of(FORMAT_VERSION, KINDS.indexOf(entry.kind));
  if (entry.kind === "write") return { key, value: entry.body };
  return { key, value: entry.kind === "tick" ? Buffer.alloc(0) : gzipSync(JSON.stringify(entry)) };
}

export function decodeEntry({ key, value }: Pick<KafkaRecord, "key" | "value">): LogEntry {
  const kind = key?.[0] === FORMAT_VERSION ? KINDS[key[1]] : undefined;
  if (kind === "write") return { kind, body: value };
  if (kind === "tick") return { kind };
  const entry = kind && unpack(value);
  if (entry && entry.kind === kind) return entry;
  throw new UserError(
    "it has a record from a newer Metricfold, or from another program; upgrade this node",
  );
}

function unpack(value: Buffer): LogEntry | undefined {
  try {
    return JSON.parse(gunzipSync(value).toString()) as LogEntry;
  } catch {
    return undefined;
  }
}
