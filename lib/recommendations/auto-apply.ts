import { plural } from "@/lib/text/plural";
import { formatDuration } from "@/lib/time/duration";
import type { SourceHealth } from "@/lib/usage/usage";
import type { AutoApplySetting } from "./auto-apply-setting";
import type { RecommendationRun, Verdict } from "./recommendation";

export interface Readiness {
  run: RecommendationRun | undefined;
  sources: readonly SourceHealth[];
  /** How long usage must have been watched. */
  watchMs: number;
  nowMs: number;
}

export interface Choice {
  chosen: Verdict[];
  passedOver: Array<{ metric: string; reason: string }>;
}

/** Why no rule may change by itself just now, as sentences. */
export function findHolds({ run, sources, watchMs, nowMs }: Readiness): string[] {
  const failing = sources
    .filter(({ error }) => error !== undefined)
    .map(({ name, error }) => `The usage source "${name}" is failing: ${error}.`);

  if (run?.usageSinceMs === undefined) {
    return [
      ...failing,
      "No usage is known yet. Send queries through Metricfold, or add a usage source.",
    ];
  }
  const readyAtMs = run.usageSinceMs + watchMs;
  if (nowMs >= readyAtMs) return failing;
  const until = new Date(readyAtMs).toISOString();
  return [
    ...failing,
    `Usage has been watched for less than ${formatDuration(watchMs)}; that holds until ${until}.`,
  ];
}

/** Which of one segment's verdicts to apply without asking. */
export function chooseVerdicts(verdicts: readonly Verdict[], { gate }: AutoApplySetting): Choice {
  const choice: Choice = { chosen: [], passedOver: [] };
  const changes = verdicts.filter(({ action }) => action !== "keep" && action !== "none");

  // The savings come first, and what they free pays for the smallest increases.
  let netGrowth = 0;
  for (const verdict of changes.sort((a, b) => growthOf(a) - growthOf(b))) {
    const isOverBudget = gate?.policy === "no-increase" && netGrowth + growthOf(verdict) > 0;
    const reason =
      ownerOf(verdict) ??
      (isOverBudget
        ? `It would add ${plural(growthOf(verdict), "series", "series")}, which the no-increase gate does not allow.`
        : undefined);
    if (reason) {
      choice.passedOver.push({ metric: verdict.metric, reason });
    } else {
      choice.chosen.push(verdict);
      netGrowth += growthOf(verdict);
    }
  }
  return choice;
}

/** Says who else has the say over the rule, if anyone. */
function ownerOf({ currentRule }: Verdict): string | undefined {
  if (currentRule?.managed_by) return `Its rule is managed by ${currentRule.managed_by}.`;
  return currentRule?.ingest ? "Its rule is on trial." : undefined;
}

function growthOf({ series }: Verdict): number {
  return series.storedAfter - series.storedNow;
}
