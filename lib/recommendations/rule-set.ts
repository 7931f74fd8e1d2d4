import { PatternIndex } from "@/lib/rules/pattern-index";
import { isPatternRule, type Rule } from "@/lib/rules/rule";

/** One segment's rules, as the recommender looks them up. */
export class RuleSet {
  readonly exactRules: Rule[];
  /** In the order that decides between them. */
  readonly patternRules: Rule[];
  private readonly byName: Map<string, Rule>;
  private readonly patterns: PatternIndex;

  constructor(rules: readonly Rule[]) {
    this.exactRules = rules.filter((rule) => !isPatternRule(rule));
    this.patternRules = rules.filter(isPatternRule);
    this.byName = new Map(rules.map((rule) => [rule.metric, rule]));
    this.patterns = new PatternIndex(rules);
  }

  /** A set holds one rule for each name, whatever its match type. */
  listedUnder(metric: string): Rule | undefined {
    return this.byName.get(metric);
  }

  patternFor(metric: string): Rule | undefined {
    return this.patterns.find(metric);
  }
}
