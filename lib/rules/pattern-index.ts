import type { Rule } from "./rule";

/** Finds the first prefix or suffix rule that matches a name, however many there are. */
export class PatternIndex {
  private readonly prefixes = new Map<string, number>();
  private readonly suffixes = new Map<string, number>();
  private readonly lengths = new Set<number>();

  /** Exact rules are passed over. */
  constructor(private readonly rules: readonly Rule[]) {
    for (const [position, { metric, match_type }] of rules.entries()) {
      if (match_type !== "prefix" && match_type !== "suffix") continue;
      const positions = match_type === "prefix" ? this.prefixes : this.suffixes;
      if (!positions.has(metric)) positions.set(metric, position);
      this.lengths.add(metric.length);
    }
  }

  find(metric: string): Rule | undefined {
    let first = Infinity;
    for (const length of this.lengths) {
      if (length > metric.length) continue;
      const asPrefix = this.prefixes.get(metric.slice(0, length));
      const asSuffix = this.suffixes.get(metric.slice(metric.length - length));
      first = Math.min(first, asPrefix ?? Infinity, asSuffix ?? Infinity);
    }
    return this.rules.at(first);
  }
}
