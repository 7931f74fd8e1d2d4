import { z } from "zod";
import { formatDuration, HOUR_MS, parseDurationMs, SECOND_MS } from "@/lib/time/duration";
import { MARKER_LABELS } from "./markers";
import { AGGREGATIONS, LOOKBACK_MS, MATCH_TYPES, type Rule } from "./rule";

const MAX_NAME_LENGTH = 1024;
const MAX_LABELS = 256;
const MAX_DELAY_MS = HOUR_MS;

const flag = z.boolean("use true or false");

const labelName = z
  .string("use a label name")
  .regex(/^[^,\s]+$/, "use one label name, without spaces or commas")
  .max(MAX_NAME_LENGTH, `use at most ${MAX_NAME_LENGTH} characters`)
  .refine((name) => !MARKER_LABELS.includes(name), "remove it, as Metricfold writes that label");

export const labelList = z
  .array(labelName, 'use a list of label names, such as ["pod"]')
  .max(MAX_LABELS, `list at most ${MAX_LABELS} labels`);

function duration(maxMs: number): z.ZodString {
  const advice = `use a duration from 1s to ${formatDuration(maxMs)}, such as "30s"`;
  return z.string(advice).refine((text) => {
    const ms = parseDurationMs(text) ?? 0;
    return ms >= SECOND_MS && ms <= maxMs;
  }, advice);
}

/** The descriptions show in the dashboard's editor. */
const fields = {
  metric: z
    .string("give the metric's name")
    .regex(/^[^\s{}*]+$/, "give a name without spaces, braces or *; match_type matches many")
    .max(MAX_NAME_LENGTH, `use at most ${MAX_NAME_LENGTH} characters`)
    .describe("The metric's name, or with match_type, its start or end."),
  match_type: z
    .enum([...MATCH_TYPES, ""], `use one of ${MATCH_TYPES.join(", ")}`)
    .optional()
    .describe("An exact rule wins; then the first prefix or suffix rule that matches."),
  drop: flag.optional().describe("Store nothing of this metric."),
  drop_labels: labelList.optional().describe("The labels to aggregate away."),
  keep_labels: labelList.optional().describe("The only labels to keep."),
  aggregations: z
    .array(
      z.enum(AGGREGATIONS, `use one of ${AGGREGATIONS.join(", ")}`),
      'use a list, such as ["sum"]',
    )
    .optional()
    .describe("What to store for each group. Counters need sum:counter."),
  aggregation_interval: duration(LOOKBACK_MS)
    .optional()
    .describe("The time between aggregated points: 1s to 5m, by default 60s."),
  aggregation_delay: duration(MAX_DELAY_MS)
    .optional()
    .describe("How long a window waits for late samples: 1s to 1h, by default 60s."),
  ingest: flag.optional().describe("Store the raw series too."),
  managed_by: z
    .string("use text")
    .max(MAX_NAME_LENGTH, `use at most ${MAX_NAME_LENGTH} characters`)
    .optional()
    .describe("The tool that owns this rule."),
};

export const RuleSchema = z
  .strictObject(fields, 'use an object, such as {"metric": "up", "drop": true}')
  .superRefine((rule, context) => {
    for (const message of findContradictions(rule)) context.addIssue({ code: "custom", message });
  }) satisfies z.ZodType<Rule>;

function* findContradictions(rule: Rule): Generator<string> {
  const lists = (["drop_labels", "keep_labels", "aggregations"] as const).filter(
    (field) => rule[field]?.length,
  );
  for (const field of lists) {
    const repeated = findRepeated(rule[field] ?? []);
    if (repeated) yield `${field} lists "${repeated}" twice; remove one`;
  }

  if (rule.drop) {
    for (const field of lists) yield `drop is true, so ${field} has no effect; remove one of them`;
    if (rule.ingest) yield "drop stores nothing, but ingest stores everything; remove one of them";
    return;
  }

  const labelLists = lists.filter((field) => field !== "aggregations");
  if (labelLists.length === 2) yield "drop_labels and keep_labels are both set; remove one of them";
  if (labelLists.length === 0) {
    yield 'no labels are named; set drop_labels or keep_labels, or "drop": true';
  }
  if (!lists.includes("aggregations")) {
    yield 'aggregations is missing; use ["sum:counter"] for a counter, or ["sum", "count"] for a gauge';
  }
  if (rule.drop_labels?.includes("__name__")) {
    yield 'drop_labels lists "__name__"; remove it, as an aggregate keeps its metric\'s name';
  }
}

function findRepeated(items: readonly string[]): string | undefined {
  const seen = new Set<string>();
  for (const item of items) {
    if (seen.has(item)) return item;
    seen.add(item);
  }
  return undefined;
}
