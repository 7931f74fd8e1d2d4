import { analyzeUsage, type UsageAnalysis } from "./analyze-usage";
import type { Usage } from "./usage";

export type Analyze = (usage: Usage) => UsageAnalysis;

/** Parsing is most of a run's work, and from one run to the next few queries are new. */
export class AnalysisCache {
  private latest = new Map<string, UsageAnalysis>();

  constructor(private readonly scrapeIntervalMs?: number) {}

  /** For queries that are not known usage, and so not worth keeping. */
  aside(): Analyze {
    return (usage) => analyzeUsage(usage, this.scrapeIntervalMs);
  }

  /** What the run does not ask for is forgotten after it. */
  startRun(): Analyze {
    const earlier = this.latest;
    const current = new Map<string, UsageAnalysis>();
    this.latest = current;
    return (usage) => {
      const key = `${usage.kind} ${usage.query}`;
      const analysis =
        current.get(key) ?? earlier.get(key) ?? analyzeUsage(usage, this.scrapeIntervalMs);
      current.set(key, analysis);
      return analysis;
    };
  }
}
