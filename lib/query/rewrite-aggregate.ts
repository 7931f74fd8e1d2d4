import type { Aggregate, Expr, Grouping, Matcher, Selector } from "@/lib/promql/ast";
import { METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import type { AggregateNeed, SelectorUse } from "@/lib/promql/needs";
import { shortfallsOf } from "@/lib/promql/shortfalls";
import { AGGREGATION_LABEL, MARKER_LABELS } from "@/lib/rules/markers";
import { LOOKBACK_MS, type Aggregation } from "@/lib/rules/rule";
import { anyOf, binary, call, exceptDuring, onlyDuring } from "./expressions";
import { withholdsPoints } from "./problems";
import type { Reach } from "./reach";
import type { Fold } from "./regions";
import { IS_RAW, type Reading } from "./selector-view";
import { TimeSet } from "./time-set";

/**
 * Makes one aggregation read the raw series and the outputs of rules side by side. The marker
 * labels keep the two apart until the aggregation removes them.
 */
export class AggregateRewriter {
  private readonly grouping: Grouping;

  constructor(
    private readonly use: SelectorUse,
    private readonly need: AggregateNeed,
    private readonly reach: Reach,
    private readonly readings: Reading[],
  ) {
    const { mode, labels } = need.aggregate.grouping;
    const unmarked = mode === "by" ? labels : [...new Set([...labels, ...MARKER_LABELS])];
    this.grouping = { mode, labels: unmarked };
  }

  /** What takes the place of the selector, or of the counter function around it. */
  input(): Expr {
    const { aggregations, aggregate } = this.need;
    return aggregate.op === "count" ? this.counts() : this.union(aggregations.at(0), (raw) => raw);
  }

  /** `node` is the query's aggregation, with `input()` already in place. */
  aggregate(node: Aggregate): Expr {
    const { op, expr } = node;
    const result =
      op === "avg" ? this.average(expr) : this.grouped(op === "count" ? "sum" : op, expr);
    // With one region, its own series are all that there is to withhold, and none is selected.
    if (this.readings.length === 1) return result;
    return this.readings.reduce((rest, reading) => this.withhold(rest, reading), result);
  }

  private average(sums: Expr): Expr {
    const ratio = binary(this.grouped("sum", sums), "/", this.grouped("sum", this.counts()));
    const { mode, labels } = this.grouping;
    if (mode === "without" || !labels.includes(METRIC_NAME_LABEL)) return ratio;
    // The division has taken the name away.
    return call("label_replace", ratio, METRIC_NAME_LABEL, this.use.metric ?? "", "", "");
  }

  private counts(): Expr {
    return this.union("count", (raw) => this.grouped("count", raw));
  }

  private union(aggregation: Aggregation | undefined, prepareRaw: (raw: Expr) => Expr): Expr {
    const outputs = this.outputParts(aggregation);
    const isRawBarred = this.readings.every(({ rawBarred }) => rawBarred.covers(this.reach.span));
    if (isRawBarred && outputs.length > 0) return anyOf(outputs);
    return anyOf([...outputs, prepareRaw(anyOf(this.rawParts()))]);
  }

  private rawParts(): Expr[] {
    if (this.readings.every(({ rawBarred }) => rawBarred.isEmpty)) return [this.select([IS_RAW])];
    return this.readings.map(({ region, rawBarred }) =>
      exceptDuring(this.select([...region.matchers, IS_RAW]), this.localTimes(rawBarred)),
    );
  }

  private outputParts(aggregation: Aggregation | undefined): Expr[] {
    const timesByFold = new Map(
      this.readings.flatMap(({ folds }) => folds.map(({ fold, times }) => [fold, times] as const)),
    );
    const ofType = ({ rule }: Fold): Matcher => ({
      name: AGGREGATION_LABEL,
      op: "=",
      // Any will do for `group`, but a summed counter starts a window before its series do.
      value:
        aggregation ?? rule.aggregations?.find((type) => type !== "sum:counter") ?? "sum:counter",
    });
    const isAlwaysRead = (fold: Fold): boolean =>
      timesByFold.get(fold)?.covers(this.reach.span) ?? false;

    const folds = this.readings.flatMap(({ region }) => region.folds);
    const needsNoBounds = aggregation && folds.length > 1 && folds.every(isAlwaysRead);
    if (needsNoBounds && this.selectsEverySegment()) return [this.select([ofType(folds[0])])];

    return [...timesByFold].map(([fold, times]) => {
      const outputs = this.select([...fold.matchers, ofType(fold)]);
      return isAlwaysRead(fold) ? outputs : onlyDuring(outputs, this.localTimes(times));
    });
  }

  private selectsEverySegment(): boolean {
    const segmentLabels = this.readings.flatMap(({ region }) =>
      region.matchers.map(({ name }) => name),
    );
    return !segmentLabels.some((label) => this.use.filterLabels.includes(label));
  }

  /** Takes away the points that lack this region's share, which would read low. */
  private withhold(result: Expr, reading: Reading): Expr {
    const times = TimeSet.union(reading.problems.filter(withholdsPoints).map((each) => each.times));
    if (times.isEmpty) return result;
    if (!this.canTellGroupsOf(reading)) return exceptDuring(result, this.localTimes(times));

    const { mode } = this.grouping;
    const unshared = [METRIC_NAME_LABEL, ...MARKER_LABELS];
    const labels = this.grouping.labels.filter((label) => !unshared.includes(label));
    const groups = times.periods.map(({ fromMs, toMs }) => {
      // Pinned with @, the region's series are looked up once and not at every step.
      const series: Selector = {
        kind: "selector",
        matchers: [...this.use.selector.matchers, ...reading.region.matchers],
        range: toMs - fromMs + this.reach.rangeMs + LOOKBACK_MS,
        at: toMs,
      };
      const present = this.grouped("group", call("count_over_time", series));
      return onlyDuring(present, this.localTimes(TimeSet.between(fromMs, toMs)));
    });
    return binary(
      result,
      "unless",
      anyOf(groups),
      mode === "by" ? { mode: "on", labels } : undefined,
    );
  }

  /** Whether the region's stored series, of either form, have the labels of the groups they feed. */
  private canTellGroupsOf({ region, problems }: Reading): boolean {
    const { ancestors } = this.use;
    const between = ancestors.slice(0, ancestors.indexOf(this.need.aggregate));
    const addsLabels = between.some(
      (node) =>
        (node.kind === "call" && node !== this.need.input) ||
        (node.kind === "binary" && (node.matching?.group?.labels.length ?? 0) > 0),
    );
    const losesLabels = region.folds.some(
      (fold) => fold.losesSegmentLabel || this.missesLabelOf(fold),
    );
    // A gap or a drop may have left no series to look up.
    const isUnrecorded = region.drops.length > 0 || problems.some(({ cause }) => cause === "gap");
    return !addsLabels && !losesLabels && !isUnrecorded;
  }

  private missesLabelOf({ rule }: Fold): boolean {
    const { grouping } = this.need;
    if (grouping.mode === "without" && rule.keep_labels?.length) return true;
    const shortfalls = shortfallsOf(rule, this.need, this.use.filterLabels, rule.drop_labels ?? []);
    return shortfalls.some((shortfall) => "labels" in shortfall);
  }

  private select(matchers: Matcher[]): Expr {
    const { selector } = this.use;
    const narrowed = { ...selector, matchers: [...selector.matchers, ...matchers] };
    const { input } = this.need;
    return input.kind === "call"
      ? { ...input, args: [narrowed, ...input.args.slice(1)] }
      : narrowed;
  }

  private grouped(op: string, expr: Expr): Aggregate {
    return { kind: "aggregate", op, grouping: this.grouping, expr };
  }

  /** Leaves out the bounds that the query never reaches. */
  private localTimes(times: TimeSet): TimeSet {
    const { firstMs, lastMs } = this.reach;
    const before = times.has(firstMs) ? TimeSet.between(-Infinity, firstMs) : TimeSet.NEVER;
    const after = times.has(lastMs) ? TimeSet.between(lastMs, Infinity) : TimeSet.NEVER;
    return this.reach.toLocalTimes(TimeSet.union([before, times, after]));
  }
}
