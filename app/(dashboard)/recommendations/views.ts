import { isPending } from "@/app/_client/recommendations";
import type { Tone } from "@/app/_ui/badge";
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
