import type { Matcher } from "@/lib/promql/ast";
import { admits, METRIC_NAME_LABEL, pinnedValues, requiredPrefix } from "@/lib/promql/matchers";

/** Finds the metrics that a pattern on `__name__` selects, without trying it on each of them. */
export class MetricNames {
  private readonly sorted: string[];
  private readonly byPattern = new Map<string, string[]>();

  constructor(names: Iterable<string>) {
    this.sorted = [...names].sort();
  }

  matching(matchers: readonly Matcher[]): string[] {
    const key = JSON.stringify(matchers.filter(({ name }) => name === METRIC_NAME_LABEL));
    const names =
      this.byPattern.get(key) ??
      pinnedValues(matchers, METRIC_NAME_LABEL) ??
      this.startingWith(requiredPrefix(matchers, METRIC_NAME_LABEL)).filter((name) =>
        admits(matchers, METRIC_NAME_LABEL, name),
      );
    this.byPattern.set(key, names);
    return names;
  }

  private startingWith(prefix: string): string[] {
    return this.sorted.slice(this.countBefore(prefix), this.countBefore(`${prefix}\uffff`));
  }

  private countBefore(name: string): number {
    let [low, high] = [0, this.sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.sorted[middle] < name) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
