import { z } from "zod";
import { parseWith } from "@/lib/errors/schema-problems";
import { DEFAULT_SEGMENT_ID } from "./plan";
import { MAX_RULES, parseRule } from "./parse-rules";
import type { RuleSwap } from "./rule-edits";

export const SwapsSchema = z.strictObject(
  {
    swaps: z
      .array(
        z.strictObject(
          {
            segmentId: z.string("use a segment's id").default(DEFAULT_SEGMENT_ID),
            metric: z.string("give the metric's name"),
            from: z.unknown().optional(),
            to: z.unknown().optional(),
            aheadOf: z.string("give the metric of another rule").optional(),
          },
          "use an object with segmentId, metric, from and to",
        ),
        "use a list",
      )
      .min(1, "list at least one")
      .max(MAX_RULES, `list at most ${MAX_RULES}`),
  },
  'use an object, such as {"swaps": [{"metric": "up", "to": {…}}]}',
);

export function parseSwaps(upload: unknown): RuleSwap[] {
  return parseWith(SwapsSchema, upload, "the change").swaps.map(({ from, to, ...swap }) => ({
    ...swap,
    from: from ? parseRule(from, swap.metric) : undefined,
    to: to ? parseRule(to, swap.metric) : undefined,
  }));
}
