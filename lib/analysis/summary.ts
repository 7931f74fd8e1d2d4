import type { Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { printable, shorten, table } from "@/lib/text/table";
import type { Analysis } from "./analysis";

const SHOWN_LEADS = 5;
const SHOWN_UNPARSED = 10;

export function sumOf(verdicts: readonly Verdict[], field: keyof Verdict["series"]): number {
  return verdicts.reduce((sum, { series }) => sum + series[field], 0);
}

export function savingOf(verdicts: readonly Verdict[]): number {
  return sumOf(verdicts, "received") - sumOf(verdicts, "storedAfter");
}

export function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

/** The saving and what holds back more of it, for a terminal. */
export function summarize({ verdicts, usages, unparsed }: Analysis, top: number): string {
  const [before, saved] = [sumOf(verdicts, "received"), savingOf(verdicts)];
  const rules = verdicts.filter(({ rule }) => rule);
  const headline =
    `${plural(rules.length, "rule")} would cut ${plural(before, "series", "series")} to ` +
    `${(before - saved).toLocaleString("en-US")} (${percent(saved, before)} fewer), ` +
    `going by ${plural(usages.length, "known query", "known queries")}.`;
  const sections = [
    largestSavings(rules, top),
    byReason(verdicts),
    leads(rules),
    unparsedQueries(unparsed),
    headline,
  ];
  return sections.filter(Boolean).join("\n\n");
}

function largestSavings(rules: Verdict[], top: number): string {
  const largest = rules.toSorted((a, b) => savingOf([b]) - savingOf([a])).slice(0, top);
  return table(
    ["Metric", "Series", "After", "Usage", "Labels to drop"],
    largest.map(({ metric, series, reason, rule }) => {
      return [
        metric,
        series.received,
        series.storedAfter,
        reason,
        rule?.drop_labels?.join(", ") ?? "",
      ];
    }),
  );
}

function byReason(verdicts: Verdict[]): string {
  const groups = [...new Set(verdicts.map(({ reason }) => reason))]
    .map((reason) => verdicts.filter((verdict) => verdict.reason === reason))
    .sort((a, b) => savingOf(b) - savingOf(a) || sumOf(b, "received") - sumOf(a, "received"));
  return table(
    ["Verdict", "Metrics", "Series", "After"],
    groups.map((group) => [
      group[0].reason,
      group.length,
      sumOf(group, "received"),
      sumOf(group, "storedAfter"),
    ]),
  );
}

/** The labels that one usage alone keeps. */
function leads(rules: Verdict[]): string {
  const held = rules.flatMap(({ metric, keptLabels, evidence }) =>
    keptLabels
      .filter(
        ({ keptFor, holders, seriesCost }) =>
          keptFor === "usage" && holders === 1 && seriesCost > 0,
      )
      .map((label) => ({
        metric,
        ...label,
        usage: evidence.find(({ labels }) => labels.includes(label.name)),
      })),
  );
  const costliest = held.sort((a, b) => b.seriesCost - a.seriesCost).slice(0, SHOWN_LEADS);
  return table(
    ["Held by one usage", "Label", "Series", "Usage"],
    costliest.map(({ metric, name, seriesCost, usage }) => [
      metric,
      name,
      seriesCost,
      usage?.place || (usage?.query ?? ""),
    ]),
  );
}

function unparsedQueries(unparsed: Analysis["unparsed"]): string {
  if (unparsed.length === 0) return "";
  const lines = unparsed
    .slice(0, SHOWN_UNPARSED)
    .map(
      ({ source, place, query, error }) =>
        `  ${printable(`${source}: ${place || shorten(query)}: ${error}`)}`,
    );
  const rest =
    unparsed.length > SHOWN_UNPARSED ? [`  and ${unparsed.length - SHOWN_UNPARSED} more`] : [];
  const title = `${plural(unparsed.length, "query does", "queries do")} not parse; the metrics named there stay as they are:`;
  return [title, ...lines, ...rest].join("\n");
}
