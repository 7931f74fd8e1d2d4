import { z } from "zod";
import { parseWith } from "@/lib/errors/schema-problems";
import { MATCH_TYPES } from "@/lib/rules/rule";
import { labelList } from "@/lib/rules/rule-schema";
import { DAY_MS, parseDurationMs } from "@/lib/time/duration";

const MAX_TEXT_LENGTH = 4096;
const MAX_INTERVAL_MS = 36_500 * DAY_MS;

const text = z.string("use text").max(MAX_TEXT_LENGTH, `use at most ${MAX_TEXT_LENGTH} characters`);
const DURATION_ADVICE = 'use a duration of up to 100 years, such as "30d"';
const TIME_ADVICE = 'use a time such as "2030-01-31T00:00:00Z"';

export const ExemptionSchema = z
  .strictObject(
    {
      metric: text.optional(),
      match_type: z.enum([...MATCH_TYPES, ""], `use one of ${MATCH_TYPES.join(", ")}`).optional(),
      keep_labels: labelList.nullish(),
      disable_recommendations: z.boolean("use true or false").optional(),
      reason: text.optional(),
      managed_by: text.optional(),
      active_interval: z
        .string(DURATION_ADVICE)
        .refine(
          (value) => value === "" || (parseDurationMs(value) ?? Infinity) <= MAX_INTERVAL_MS,
          DURATION_ADVICE,
        )
        .optional(),
      expires_at: z.union([z.iso.datetime({ offset: true }), z.literal("")], TIME_ADVICE).nullish(),
      // Clients send back what the server sets.
      id: z.unknown().optional(),
      created_at: z.unknown().optional(),
      updated_at: z.unknown().optional(),
    },
    'use an object, such as {"metric": "up", "keep_labels": ["pod"]}',
  )
  .refine(
    ({ metric, keep_labels, disable_recommendations }) =>
      metric || keep_labels?.length || disable_recommendations,
    "give a metric, keep_labels or both",
  );

export type ExemptionDraft = Omit<
  z.output<typeof ExemptionSchema>,
  "id" | "created_at" | "updated_at"
>;

/** As the API spells it. */
export interface StoredExemption extends ExemptionDraft {
  id: string;
  created_at: string;
  updated_at: string;
}

export function parseExemption(upload: unknown, subject = "the exemption"): ExemptionDraft {
  const { id, created_at, updated_at, ...draft } = parseWith(ExemptionSchema, upload, subject);
  return draft;
}

/** One exemption, or a list of them. */
export function parseExemptions(upload: unknown): ExemptionDraft[] {
  if (!Array.isArray(upload)) return [parseExemption(upload)];
  return upload.map((each, index) => parseExemption(each, `exemption ${index + 1}`));
}

/** The labels that it keeps, or none if it covers the whole metric. */
export function keptLabelsOf({ keep_labels, disable_recommendations }: ExemptionDraft): string[] {
  return disable_recommendations ? [] : (keep_labels ?? []);
}

/** `active_interval` counts from each save. Go clients spell "never" as a time in the year 1. */
export function expiryOf(
  { active_interval, expires_at }: ExemptionDraft,
  nowMs: number,
): Date | null {
  const intervalMs = parseDurationMs(active_interval ?? "");
  if (intervalMs) return new Date(nowMs + intervalMs);
  const timeMs = Date.parse(expires_at ?? "");
  return timeMs > 0 ? new Date(timeMs) : null;
}

/** Leaves out repeats, and those that are stored. An interval that has run out can begin again. */
export function withoutKnown(
  drafts: readonly ExemptionDraft[],
  stored: readonly StoredExemption[],
  nowMs: number,
): ExemptionDraft[] {
  const hasRunOut = ({ active_interval, expires_at }: StoredExemption): boolean =>
    Boolean(parseDurationMs(active_interval ?? "")) && Date.parse(expires_at ?? "") <= nowMs;
  const known = new Set(stored.filter((each) => !hasRunOut(each)).map(meaningOf));
  return drafts.filter((draft) => {
    const meaning = meaningOf(draft);
    const isNew = !known.has(meaning);
    known.add(meaning);
    return isNew;
  });
}

/** The same for every spelling of one exemption. */
function meaningOf(draft: ExemptionDraft): string {
  return JSON.stringify([
    draft.metric ?? "",
    draft.match_type || "exact",
    [...new Set(draft.keep_labels)].sort(),
    draft.disable_recommendations ?? false,
    draft.reason ?? "",
    draft.managed_by ?? "",
    expiryOf(draft, 0),
  ]);
}
