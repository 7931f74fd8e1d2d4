import { z } from "zod";
import type { ListedKey } from "@/lib/auth/key";
import { ROLE_NAMES } from "@/lib/auth/scopes";
import type * as timeline from "@/lib/history/timeline";
import type * as status from "@/lib/serve/status";
import { count, describing, text, timeMs } from "./describing";
import { RecommendationRun } from "./recommendations";

export const Key = describing<ListedKey>()(
  z.object({
    id: text,
    name: text,
    role: z.enum(ROLE_NAMES).optional(),
    scopes: z.array(text),
    segments: z.array(text).optional(),
    created_at: z.iso.datetime(),
    expires_at: z.iso.datetime().optional(),
  }),
);

const Process = z.object({
  name: text,
  state: z.enum(["starting", "running", "restarting", "stopped"]),
  pid: count.optional(),
  restarts: count,
  lastFailure: text.optional(),
  cpuSeconds: z.number().optional(),
  residentBytes: count.optional(),
});
const Member = z.object({
  id: text,
  name: text,
  partitions: z.array(count),
  series: count,
  problem: text.optional(),
});
const Cluster = z.object({
  nodeId: text.optional(),
  leads: z.boolean(),
  members: z.array(Member),
  partitionCount: count,
  unownedCount: count,
  lagMs: z.number(),
  maxLagMs: z.number(),
});
const Aggregation = z.object({
  segments: z.array(z.object({ segmentId: text, received: count, stored: count })),
  delivery: z.object({ queuedBytes: count, maxQueuedBytes: count, problem: text.optional() }),
  pushBack: text.optional(),
  cluster: Cluster.optional(),
  samplesReceived: count,
  samplesDelivered: count,
  samplesDiscarded: z.record(text, count),
});
export const Status = describing<status.Status>()(
  z.object({
    version: text,
    tenant: text,
    isDemo: z.boolean(),
    ingestUrl: text,
    store: z.object({ isBundled: z.boolean(), queryUrl: text }),
    planVersion: count,
    processes: z.array(Process),
    aggregation: Aggregation.optional(),
    recommendationRun: RecommendationRun.optional(),
  }),
);

export const Timeline = describing<timeline.Timeline>()(
  z.object({
    stepMs: count,
    points: z.array(z.object({ atMs: timeMs, received: count, stored: count })),
    changes: z.array(z.object({ version: count, atMs: timeMs, author: text, summary: text })),
  }),
);
