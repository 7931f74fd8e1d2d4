import { z } from "zod";
import type { CheckedHarm } from "@/lib/usage/harm-state";
import type { CheckedUnparsed } from "@/lib/usage/unparsed-state";
import type * as usage from "@/lib/usage/usage";
import { SOURCE_KINDS, USAGE_KINDS } from "@/lib/usage/usage";
import { count, describing, text, timeMs } from "./describing";

export const Usage = describing<usage.Usage>()(
  z.object({ kind: z.enum(USAGE_KINDS), source: text, place: text, query: text, count }),
);

const Source = describing<usage.SourceHealth>()(
  z.object({
    kind: z.enum(SOURCE_KINDS),
    name: text,
    readAtMs: timeMs.optional(),
    error: text.optional(),
    queries: count,
    unparsed: count,
  }),
);
export const UsageSummary = z.object({ seenQueries: count, sources: z.array(Source) });

const Unparsed = z.object({ place: text, query: text, error: text });
export const ImportResult = describing<usage.ImportResult>()(
  z.object({ queries: count, unparsed: z.array(Unparsed) }),
);

const ListedUnparsed = describing<CheckedUnparsed>()(
  Unparsed.extend({ source: text, atRisk: z.array(z.object({ metric: text, segmentId: text })) }),
);
/** What is optional here comes with `check=true`. */
export const UnparsedQueries = z.object({
  queries: z.array(ListedUnparsed.partial({ atRisk: true })),
});

const Harm = describing<CheckedHarm>()(
  z.object({
    query: text,
    metric: text,
    cause: text,
    message: text,
    count,
    lastSeenAtMs: timeMs,
    state: z.enum(["broken", "mended", "passing"]),
    segmentIds: z.array(text),
    isUnnamed: z.boolean(),
  }),
);
/** What is optional here comes with `check=true`. */
export const HarmedQueries = z.object({
  queries: z.array(Harm.partial({ state: true, segmentIds: true, isUnnamed: true })),
});
