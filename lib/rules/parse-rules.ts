import { describeProblems, showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import type { Rule } from "./rule";
import { RuleSchema } from "./rule-schema";

export const MAX_RULES = 100_000;
const MAX_PROBLEMS = 100;

/** What a verbose recommendation adds to a rule. Clients upload these back, so they are ignored. */
const VERBOSE_FIELDS = new Set([
  "recommended_action",
  "usages_in_rules",
  "usages_in_queries",
  "usages_in_dashboards",
  "kept_labels",
  "total_series_before_aggregation",
  "total_series_after_aggregation",
  "raw_series_count",
  "current_series_count",
  "recommended_series_count",
]);

export interface CheckedRules {
  /** Spelled and ordered as uploaded. Meaningless if there are problems. */
  rules: Rule[];
  problems: string[];
}

export function checkRules(upload: unknown): CheckedRules {
  if (!Array.isArray(upload)) {
    return { rules: [], problems: ["the rules are not a list; send [{…}, {…}], or [] for none"] };
  }
  if (upload.length > MAX_RULES) {
    return { rules: [], problems: [`there are ${upload.length} rules; send at most ${MAX_RULES}`] };
  }

  const checked: CheckedRules = { rules: [], problems: [] };
  const positions = new Map<string, number>();
  for (const [index, entry] of upload.entries()) {
    if (checked.problems.length >= MAX_PROBLEMS) break;
    // A verbose list also holds the rules that it advises against.
    if (isObject(entry) && entry.recommended_action === "remove") continue;

    const { rule, problems } = checkRule(entry, `rule ${index + 1}`);
    checked.problems.push(...problems);
    if (!rule) continue;
    const earlier = positions.get(rule.metric);
    if (earlier) {
      checked.problems.push(
        `rule ${index + 1} (${showValue(rule.metric)}): metric is the same as in rule ${earlier}; keep one of them`,
      );
    }
    positions.set(rule.metric, index + 1);
    checked.rules.push(rule);
  }
  return checked;
}

export function parseRules(upload: unknown): Rule[] {
  const { rules, problems } = checkRules(upload);
  if (problems.length > 0) throw new UserError(problems.join("\n"));
  return rules;
}

/** Reads one rule. If the request has named a metric elsewhere, it must be for that. */
export function parseRule(upload: unknown, metric?: string): Rule {
  const { rule, problems } = checkRule(upload, "the rule");
  if (!rule) throw new UserError(problems.join("\n"));
  if (metric !== undefined && rule.metric !== metric) {
    throw new UserError(
      `the rule: metric is ${showValue(rule.metric)}; use ${showValue(metric)}, which the request names`,
    );
  }
  return rule;
}

function checkRule(upload: unknown, place: string): { rule?: Rule; problems: string[] } {
  const candidate = isObject(upload) ? ruleFieldsOf(upload) : upload;
  const problems = describeProblems(RuleSchema, candidate).slice(0, MAX_PROBLEMS);
  // The upload itself is kept, as the schema's output would reorder its fields.
  if (problems.length === 0) return { rule: candidate as Rule, problems };

  const metric = isObject(upload) && upload.metric ? ` (${showValue(upload.metric)})` : "";
  return { problems: problems.map((problem) => `${place}${metric}: ${problem}`) };
}

function ruleFieldsOf(upload: Record<string, unknown>): Record<string, unknown> {
  // The oldest verbose form spells kept_labels as keep_labels.
  const listsSurvivors =
    "recommended_action" in upload &&
    Array.isArray(upload.drop_labels) &&
    upload.drop_labels.length > 0;
  const isIgnored = (field: string): boolean =>
    VERBOSE_FIELDS.has(field) || (listsSurvivors && field === "keep_labels");
  // Clients written in Go send null for an empty list.
  return Object.fromEntries(
    Object.entries(upload).filter(([field, value]) => value !== null && !isIgnored(field)),
  );
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
