import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { Matcher } from "@/lib/promql/ast";
import { admits, METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import type { AggregateNeed, RawNeed, SelectorUse } from "@/lib/promql/needs";
import { shortfallsOf } from "@/lib/promql/shortfalls";
import { AGGREGATION_LABEL, DROPPED_LABELS_LABEL } from "@/lib/rules/markers";
import { dropsLabel, LOOKBACK_MS } from "@/lib/rules/rule";
import type { MappingContext, MappingRun } from "./context";
import { Coverage, lifeOf } from "./coverage";
import { erasOf, plansInReach, type Era } from "./eras";
import { withholdsPoints, type Problem, type Trouble } from "./problems";
import { Reach, type QueryTimes } from "./reach";
import { regionsOf, type Fold, type Region, type RuleSource } from "./regions";
import { TimeSet, type Period } from "./time-set";

/** Each may ask the store a question. */
const REGIONS_AT_ONCE = 16;

export const IS_AGGREGATED: Matcher = { name: AGGREGATION_LABEL, op: "!=", value: "" };
export const IS_RAW: Matcher = { name: AGGREGATION_LABEL, op: "=", value: "" };

/** Which form of a region's series a selector reads, and when. */
export interface Reading {
  region: Region;
  /**
   * When raw samples would count twice or in part. At all other times the raw side is read, even
   * under a rule: native histograms and series that reach the store another way are found there.
   */
  rawBarred: TimeSet;
  folds: Array<{ fold: Fold; times: TimeSet }>;
  problems: Problem[];
}

/** What one selector finds of one metric, going by the history of the rules. */
export class SelectorView {
  readonly regions: Region[];
  /** Outputs that lost the segment label pass a filter such as `team!="a"`, though they are a's. */
  readonly mayStrayIntoOutputs: boolean;
  private readonly coverage: Coverage;
  private readonly timesByFold = new Map<Fold, TimeSet>();

  static async of(
    use: SelectorUse,
    metric: string,
    times: QueryTimes,
    run: MappingRun,
  ): Promise<SelectorView> {
    const reach = new Reach(use, times);
    const plans = plansInReach(run.history, reach);
    await run.effort.glanceAt(plans.length);
    const eras = erasOf(plans, metric);
    await run.effort.trace(eras.reduce((sum, { index }) => sum + index.segmentIds.length, 0));
    return new SelectorView(use, metric, reach, eras, run);
  }

  private constructor(
    readonly use: SelectorUse,
    private readonly metric: string,
    readonly reach: Reach,
    eras: Era[],
    private readonly context: MappingContext,
  ) {
    this.regions = regionsOf(metric, use.selector.matchers, eras);
    this.mayStrayIntoOutputs =
      this.meetsOutputs ||
      regionsOf(metric, [], eras).some(({ folds }) => folds.some((fold) => fold.losesSegmentLabel));
    this.coverage = new Coverage(metric, this.reach, context.progress);
  }

  get meetsOutputs(): boolean {
    return this.regions.some(({ folds }) =>
      folds.some(({ fromMs }) => fromMs <= this.reach.lastMs),
    );
  }

  /** The folds whose newest windows the last reading would need but the store lacks. */
  awaitedFolds(): Array<{ fold: Fold; newestMs: number }> {
    const { lastMs } = this.reach;
    return this.regions
      .filter((region) => !this.rawTimesOf(region).has(lastMs))
      .flatMap(({ folds }) => folds.filter((fold) => this.coverage.awaitedOf(fold).has(lastMs)))
      .map((fold) => ({ fold, newestMs: this.coverage.newestMsOf(fold) }));
  }

  async read(): Promise<Reading[]> {
    const { need } = this.use;
    if (need.kind === "inspection") return [];
    const readings: Reading[] = [];
    for (let first = 0; first < this.regions.length; first += REGIONS_AT_ONCE) {
      if (first > 0) await yieldToOthers();
      const regions = this.regions.slice(first, first + REGIONS_AT_ONCE);
      readings.push(...(await Promise.all(regions.map((region) => this.readRegion(region, need)))));
    }
    return readings;
  }

  /** Asks the store only where something would be withheld, barred or warned of. */
  private async readRegion(region: Region, need: AggregateNeed | RawNeed): Promise<Reading> {
    const reading =
      need.kind === "aggregate"
        ? await this.readEitherForm(region, need)
        : this.readRaw(region, need);
    reading.problems = reading.problems.filter(({ times }) => this.reach.readsAt(times));

    const isPlain = reading.problems.length === 0 && reading.rawBarred.isEmpty;
    if (isPlain || (await this.isTouched(reading))) return reading;
    return { region, rawBarred: TimeSet.NEVER, folds: [], problems: [] };
  }

  private async readEitherForm(region: Region, need: AggregateNeed): Promise<Reading> {
    const { coverage } = this;
    const problems: Problem[] = [];
    const folds: Reading["folds"] = [];
    let rawTimes = this.rawTimesOf(region);
    let unread = this.reach.span.minus(rawTimes);

    for (const fold of region.folds) {
      const times = this.foldTimesOf(fold);
      const troubles = times.isEmpty ? [] : await this.troublesOf(fold, need);
      if (!times.isEmpty && !troubles.some(withholdsPoints)) folds.push({ fold, times });

      const awaited = unread.intersect(coverage.awaitedOf(fold));
      const gaps = unread.intersect(coverage.gapsOf(fold)).minus(awaited);
      problems.push(
        ...troubles.map((trouble) => this.problem(trouble, fold, times)),
        this.problem({ cause: "not-yet-stored" }, fold, awaited),
        this.problem({ cause: "gap" }, fold, gaps),
      );
      rawTimes = rawTimes.minus(times);
      unread = unread.minus(TimeSet.union([times, awaited, gaps]));
    }
    problems.push(...this.dropsAndTransitions(region, unread));
    return { region, rawBarred: coverage.tracesOfRaw(region).minus(rawTimes), folds, problems };
  }

  private readRaw(region: Region, { reason }: RawNeed): Reading {
    const rawTimes = this.rawTimesOf(region);
    // While the raw series are stored but do not yet fill the window, that is only a transition.
    const stored = this.isForced(region) ? TimeSet.NEVER : region.storesRaw;

    const problems = region.folds.map((fold) => {
      const times = lifeOf(fold).intersect(this.reach.span).minus(stored);
      const labels = this.use.filterLabels.filter(
        (label) => dropsLabel(fold.rule, label) && !this.admitsAbsenceOf(label),
      );
      if (labels.length > 0) {
        return this.problem({ cause: "filter-on-dropped-label", labels }, fold, times);
      }
      return this.problem({ cause: "needs-raw-series", reason }, fold, times);
    });
    const explained = TimeSet.union([rawTimes, ...problems.map(({ times }) => times)]);
    problems.push(...this.dropsAndTransitions(region, this.reach.span.minus(explained)));
    return { region, rawBarred: TimeSet.NEVER, folds: [], problems };
  }

  private rawTimesOf(region: Region): TimeSet {
    return this.isForced(region) ? TimeSet.NEVER : this.coverage.ofRaw(region);
  }

  private isForced(region: Region): boolean {
    return this.context.form === "aggregated" && region.folds.length > 0;
  }

  /** Outputs cannot be split by region, so if one region needs them, all of the fold's do. */
  private foldTimesOf(fold: Fold): TimeSet {
    if (this.timesByFold.size === 0) {
      for (const [each, times] of this.timesThatLackRaw()) {
        this.timesByFold.set(each, this.coverage.ofFold(each).intersect(times));
      }
    }
    return this.timesByFold.get(fold) ?? TimeSet.NEVER;
  }

  /** For each fold, when any of its regions cannot be read raw. */
  private timesThatLackRaw(): Map<Fold, TimeSet> {
    const timesByFold = new Map<Fold, TimeSet>();
    for (const region of this.regions) {
      const times = this.reach.span.minus(this.rawTimesOf(region));
      for (const fold of region.folds) {
        timesByFold.set(fold, TimeSet.union([times, timesByFold.get(fold) ?? TimeSet.NEVER]));
      }
    }
    return timesByFold;
  }

  private async troublesOf(fold: Fold, need: AggregateNeed): Promise<Trouble[]> {
    const { filterLabels } = this.use;
    const named = [...filterLabels, ...need.joinLabels, ...need.grouping.labels];
    const mayMiss =
      need.grouping.mode === "without" || named.some((label) => dropsLabel(fold.rule, label));
    const lost = mayMiss ? await this.lostLabelsOf(fold) : [];

    const rule = { ...fold.rule, keep_labels: undefined, drop_labels: lost };
    return shortfallsOf(rule, need, filterLabels, lost).map((shortfall) =>
      shortfall.cause === "filter-on-dropped-label" &&
      shortfall.labels.every((label) => this.admitsAbsenceOf(label))
        ? { ...shortfall, cause: "negative-filter-on-dropped-label" }
        : shortfall,
    );
  }

  /** A rule that lists the labels to keep does not say which ones went, but its outputs do. */
  private async lostLabelsOf(fold: Fold): Promise<string[]> {
    if (!fold.rule.keep_labels?.length) return fold.rule.drop_labels ?? [];
    const selectors = [this.outputsOf(fold)];
    const lists = await this.context.probe(DROPPED_LABELS_LABEL, selectors, periodOf(this.reach));
    const labels = new Set(lists.flatMap((list) => list.split(",")));
    return [...labels].filter((label) => dropsLabel(fold.rule, label));
  }

  /** Accounts for the times that no form covers and that no fold explains. */
  private dropsAndTransitions({ drops, changes }: Region, unread: TimeSet): Problem[] {
    const dropped = drops.map((drop) =>
      this.problem({ cause: "metric-dropped" }, drop, unread.intersect(lifeOf(drop))),
    );
    const transitions = unread.minus(TimeSet.of(drops)).periods.map((period) => {
      const change = changes.findLast(({ atMs }) => atMs <= period.fromMs) ?? changes[0];
      return this.problem({ cause: "transition", atMs: change.atMs }, change, TimeSet.of([period]));
    });
    return [...dropped, ...transitions];
  }

  /** Whether the selector has any series among those that the region's rules took. */
  private async isTouched({ region, problems }: Reading): Promise<boolean> {
    // What was never stored cannot be looked up.
    if (region.drops.length > 0 || problems.some(({ cause }) => cause === "gap")) return true;

    const selectors = region.folds.map((fold) =>
      this.coverage.hasStoredOutput(fold)
        ? this.outputsOf(fold)
        : [...this.matchers(), ...region.matchers],
    );
    if (selectors.length === 0) return false;
    const names = await this.context.probe(METRIC_NAME_LABEL, selectors, periodOf(this.reach));
    return names.length > 0;
  }

  /** Selects the fold's outputs that the selector's raw series may have gone into. */
  private outputsOf(fold: Fold): Matcher[] {
    const kept = this.matchers().filter(
      ({ name }) => !this.use.filterLabels.includes(name) || !dropsLabel(fold.rule, name),
    );
    return [...kept, ...fold.matchers, IS_AGGREGATED];
  }

  private matchers(): Matcher[] {
    const filters = this.use.selector.matchers.filter(({ name }) => name !== METRIC_NAME_LABEL);
    return [{ name: METRIC_NAME_LABEL, op: "=", value: this.metric }, ...filters];
  }

  private admitsAbsenceOf(label: string): boolean {
    return admits(this.use.selector.matchers, label, "");
  }

  private problem(trouble: Trouble, { rule, segmentName }: RuleSource, times: TimeSet): Problem {
    return { ...trouble, metric: this.metric, source: { rule, segmentName }, times };
  }
}

/** Wide enough to hold an output of every fold that a reading touches. */
export function periodOf({ firstMs, lastMs, rangeMs }: Reach): Period {
  return { fromMs: firstMs - rangeMs - LOOKBACK_MS, toMs: lastMs + LOOKBACK_MS };
}
