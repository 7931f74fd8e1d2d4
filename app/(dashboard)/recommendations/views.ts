import { isPending } from "@/app/_client/recommendations";
import type { Tone } from "@/app/_ui/badge";
import type { Option } from "@/app/_ui/fields";
import { formatCount } from "@/app/_ui/format";
import type { Verdict } from "@/lib/recommendations/recommendation";

export const VIEW_NAMES = ["pending", "applied", "other"] as const;
export type ViewName = (typeof VIEW_NAMES)[number];

interface View {
  label: string;
  includes(verdict: Verdict): boolean;
  emptyTitle: string;
  emptyText: string;
}

export const VIEWS: Record<ViewName, View> = {
  pending: {
    label: "To apply",
    includes: isPending,
    emptyTitle: "Nothing to apply",
    emptyText: "Metricfold looks again whenever series, rules or usage change.",
  },
  applied: {
    label: "In force",
    includes: ({ action }) => action === "keep",
    emptyTitle: "No rules to keep",
    emptyText: "A rule shows here while it breaks no known query.",
  },
  other: {
    label: "Left alone",
    includes: ({ action }) => action === "none",
    emptyTitle: "No metric is left alone",
    emptyText: "A metric that is no candidate shows here, with the reason.",
  },
};

export const ACTIONS: Record<Verdict["action"], { label: string; tone: Tone }> = {
  add: { label: "Add", tone: "accent" },
  update: { label: "Update", tone: "info" },
  remove: { label: "Remove", tone: "warning" },
  keep: { label: "Keep", tone: "neutral" },
  none: { label: "No rule", tone: "neutral" },
};

const REASONS: Record<Verdict["reason"], string> = {
  unused: "Unused",
  "partly-used": "Partly used",
  "rule-is-safe": "Served by a rule",
  "rule-breaks-usage": "A rule breaks a query",
  "no-active-series": "No active series",
  "used-in-rule": "Read by an alert or rule",
  "too-few-series": "Too few series",
  "needs-every-label": "Every label is needed",
  "not-associative": "Cannot be added up",
  "range-too-short": "Range too short",
  "unparsed-query": "A query does not parse",
  summary: "Summary",
  "native-histogram": "Native histogram",
  "unknown-type": "Unknown type",
  exempt: "Exempt",
  "no-usage": "No usage known",
  "no-saving": "No saving",
};

/** A filter is an action or a reason. */
export function passesFilter({ action, reason }: Verdict, filter: string): boolean {
  return filter === "" || filter === action || filter === reason;
}

/** The filters that leave some of these verdicts, and the chosen one. */
export function filterOptionsOf(verdicts: Verdict[], chosen: string): Array<Option<string>> {
  const actions = (["add", "update", "remove"] as const).map((name) => [name, ACTIONS[name].label]);
  const options = [...actions, ...Object.entries(REASONS)].flatMap(([value, label]) => {
    const { length } = verdicts.filter((verdict) => passesFilter(verdict, value));
    return length > 0 || value === chosen
      ? [{ value, label: `${label} (${formatCount(length)})` }]
      : [];
  });
  return [{ value: "", label: "Any reason" }, ...options];
}
