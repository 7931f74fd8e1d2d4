import { UserError } from "@/lib/errors/user-error";
import type { BrokenUsage, Impact } from "@/lib/impact/impact";
import { plural } from "@/lib/text/plural";

const SHOWN_BROKEN = 20;

export function describeImpact({
  series,
  metricCount,
  usageCount,
  broken,
  brokenCount,
  mendedCount,
}: Impact): string[] {
  if (metricCount === 0) return ["No active series is affected."];
  const [before, after] = [series.before, series.after].map((count) =>
    count.toLocaleString("en-US"),
  );
  const known = plural(usageCount, "known query", "known queries");
  const shown = broken.slice(0, SHOWN_BROKEN);
  return [
    `Series stored for ${plural(metricCount, "metric")}: ${before} now, ${after} after.`,
    ...(mendedCount > 0 ? [`It mends ${plural(mendedCount, "query", "queries")}.`] : []),
    usageCount === 0
      ? "No query is known yet, so nothing shows what this would break."
      : `It breaks ${brokenCount === 0 ? "none" : brokenCount} of ${known}.`,
    ...shown.flatMap(describeBroken),
    ...(brokenCount > shown.length ? [`  and ${brokenCount - shown.length} more`] : []),
  ];
}

export function describeBroken({ source, place, query, metric, reason }: BrokenUsage): string[] {
  const where = [source, place].filter(Boolean).join(": ") || "A query that was run";
  return [`  ${where}`, `    ${query}`, `    ${metric}: ${reason}`];
}

export function refuseBreakage(impact: Impact | undefined, isForced: boolean | undefined): void {
  if (!impact?.brokenCount || isForced) return;
  throw new UserError(
    `nothing is changed, as it would break ${plural(impact.brokenCount, "query", "queries")}; mend the rules, or pass --force`,
  );
}
