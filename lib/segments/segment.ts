import { z } from "zod";
import { parseWith } from "@/lib/errors/schema-problems";
import { AutoApplySchema } from "@/lib/recommendations/auto-apply-setting";

const MAX_SELECTOR_LENGTH = 65_536;

export const SegmentSchema = z.strictObject(
  {
    id: z.string("use text").optional(),
    name: z
      .string("give the segment a name")
      // Clients make file names from it. As a pattern in the OpenAPI document, \p would not travel.
      .refine(
        (name) => /^[^/\\\p{Cc}]{1,128}$/u.test(name),
        "use 1 to 128 characters, without slashes",
      ),
    selector: z
      .string('give one matcher, such as {team="billing"}')
      .max(MAX_SELECTOR_LENGTH, `use at most ${MAX_SELECTOR_LENGTH} characters`),
    fallback_to_default: z.boolean("use true or false").default(false),
    auto_apply: AutoApplySchema.nullish(),
    policy_id: z.string("use text").optional(),
    recommendation_configuration_id: z.string("use text").optional(),
  },
  'use an object, such as {"name": "billing", "selector": "{team=\\"billing\\"}"}',
);

/** A segment as a client uploads it. */
export type SegmentDraft = z.output<typeof SegmentSchema>;

export interface Segment extends SegmentDraft {
  id: string;
}

export function parseSegment(upload: unknown): SegmentDraft {
  return parseWith(SegmentSchema, upload, "the segment");
}
