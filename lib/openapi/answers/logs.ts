import { z } from "zod";
import type * as entry from "@/lib/logs/entry";
import type * as status from "@/lib/pipeline/status";
import type * as problem from "@/lib/pipeline/syntax/problem";
import type * as vocabulary from "@/lib/pipeline/vocabulary";
import type { PipelineSource } from "@/lib/serve/log-pipeline";
import { SEVERITIES } from "@/lib/syslog/message";
import { count, describing, text, timeMs } from "./describing";

const Labels = z.record(text, text);

const Entry = z.object({
  sequence: count,
  timestamp: text,
  line: text,
  labels: Labels,
  severity: z.enum(SEVERITIES).optional(),
  facility: text.optional(),
  host: text.optional(),
  app: text.optional(),
  procId: text.optional(),
  msgId: text.optional(),
  structuredData: z.record(text, Labels).optional(),
  sentAt: text.optional(),
  peer: text,
  source: text,
  problem: text.optional(),
});
export const TailPage = describing<entry.TailPage>()(
  z.object({ entries: z.array(Entry), cursor: text, missed: count, restarted: z.boolean() }),
);
export const LogRate = describing<entry.LogRate>()(
  z.object({ points: z.array(z.object({ atMs: timeMs, counts: z.array(count) })), endMs: timeMs }),
);

export const PipelineVersion = z.object({
  version: count,
  author: text.optional(),
  atMs: timeMs.optional(),
});
export const Pipeline = describing<PipelineSource>()(
  PipelineVersion.extend({ text, file: text.optional() }),
);

export const Problems = describing<problem.Problem[]>()(
  z.array(
    z.object({
      severity: z.enum(["error", "warning"]),
      message: text,
      line: count,
      column: count,
      endLine: count,
      endColumn: count,
    }),
  ),
);

const Listener = z.object({
  protocol: z.enum(["tcp", "udp", "tls"]),
  address: text,
  isRunning: z.boolean(),
  connections: count,
  labels: Labels,
});
const Metric = z.object({
  name: text,
  title: text,
  value: z.number(),
  labels: Labels.optional(),
  isTrouble: z.boolean().optional(),
});
const Component = z.object({
  id: text,
  line: count,
  health: z.enum(["healthy", "unhealthy", "waiting"]),
  updatedAtMs: timeMs.optional(),
  sendsTo: z.array(text),
  problem: text.optional(),
  warning: text.optional(),
  listeners: z.array(Listener).optional(),
  details: z.array(z.tuple([text, text])).optional(),
  metrics: z.array(Metric),
});
export const PipelineStatus = describing<status.PipelineStatus>()(
  z.object({ components: z.array(Component), problems: Problems }),
);

export const BlockWords = z.object({
  arguments: z.array(z.object({ name: text, isRequired: z.boolean() })),
  get blocks(): z.ZodType<Record<string, vocabulary.BlockWords>> {
    return z.record(text, BlockWords);
  },
});
export const Vocabulary = describing<vocabulary.Vocabulary>()(
  z.record(text, BlockWords.extend({ exports: z.array(text) })),
);
