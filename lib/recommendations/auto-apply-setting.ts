import { z } from "zod";

const POLICIES = ["unbounded", "no-increase"] as const;

/** Part of a segment, and of the recommendations config for the default segment. */
export const AutoApplySchema = z.strictObject(
  {
    enabled: z.boolean("use true or false").default(false),
    gate: z
      .strictObject(
        { policy: z.enum([...POLICIES, ""], `use ${POLICIES.join(" or ")}`).optional() },
        'use an object, such as {"policy": "no-increase"}',
      )
      .nullish(),
  },
  'use an object, such as {"enabled": true}',
);

export type AutoApplySetting = z.output<typeof AutoApplySchema>;
