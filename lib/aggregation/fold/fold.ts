import { LOOKBACK_MS } from "@/lib/rules/rule";
import { IntList } from "@/lib/series/int-list";
import { Detail, Field, Flag, Reading } from "@/lib/series/series-table";
import type { Parts } from "../parts";
import type { FoldSpec } from "./fold-spec";
import { Grouping, type Layout } from "./grouping";
import { Groups, type GroupsState } from "./groups";
import { Publisher, type PublisherState } from "./publisher";
import { Schedule, type ScheduleState } from "./schedule";
import { Windows, type WindowsState } from "./windows";

export interface FoldState {
  spec: FoldSpec;
  schedule: ScheduleState;
  members?: Int32Array;
  memberGroups?: Int32Array;
  groups?: GroupsState;
  layout?: Layout;
  windows?: WindowsState;
  publisher?: PublisherState;
}

/** A sample was missed, rather than jittered, if the next comes this many steps after the last. */
const MISSED_STEPS = 1.5;
/** Writing an output costs about as much as looking at this many members. */
const OUTPUT_COST = 30;

/**
 * Aggregates one metric in one segment under one rule.
 *
 * A window needs each input's latest value at its end, but the series table has only the latest of
 * all. So a value is added to the windows that it stood through when the next sample replaces it,
 * and when a window closes, the values that are still standing are added from the table.
 */
export class Fold {
  readonly spec: FoldSpec;
  readonly schedule: Schedule;
  readonly publisher: Publisher;
  /** The input series, and at the same positions their groups. */
  readonly members: IntList;
  readonly memberGroups: IntList;
  private readonly groups: Groups;
  private readonly grouping: Grouping;
  private readonly windows: Windows;
  private readonly countsIncreases: boolean;

  constructor(
    private readonly parts: Parts,
    state: FoldState,
  ) {
    this.spec = state.spec;
    this.schedule = new Schedule(state.schedule);
    this.members = new IntList(state.members);
    this.memberGroups = new IntList(state.memberGroups);
    this.groups = new Groups(parts.labelSets, state.groups);
    this.grouping = new Grouping(parts.labelSets, this.spec, state.layout);
    this.windows = new Windows(state.windows);
    this.publisher = new Publisher(parts, this.groups, this.spec.aggregations, state.publisher);
    this.countsIncreases = this.spec.aggregations.includes("sum:counter");
  }

  /** The series that it writes; until it has written any, those that it is about to. */
  get outputCount(): number {
    const hasPublished = this.schedule.closedThroughMs === this.schedule.publishedEndMs;
    const groupCount = hasPublished ? this.publisher.publishedGroups : this.groups.size;
    return groupCount * this.spec.aggregations.length;
  }

  /** Takes a series in as its last member, and gives its group. */
  join(series: number): number {
    const { table } = this.parts;
    const group = this.groups.addMember(
      this.grouping.pairsFor(table.detail(series, Detail.labels)),
    );
    this.members.push(series);
    this.memberGroups.push(group);
    // If its clock is ahead of ours, the values that it had at the next window ends are gone.
    this.schedule.markIncomplete(-Infinity, table.reading(series, Reading.timestampMs));
    return group;
  }

  /** Lets a member go. The last member takes its position. */
  leave(position: number): void {
    const { members, memberGroups } = this;
    this.groups.removeMember(memberGroups.values[position]);
    members.values[position] = members.pop();
    memberGroups.values[position] = memberGroups.pop();
  }

  /** Whether a member still counts in an open window, or in an output that has yet to go stale. */
  needs(series: number): boolean {
    const { nextEndMs, intervalMs } = this.schedule;
    const standsUntilMs = this.parts.table.reading(series, Reading.timestampMs) + LOOKBACK_MS;
    return standsUntilMs > nextEndMs - 2 * intervalMs || this.missedUntilMs(series) > nextEndMs;
  }

  /** Call with each newer sample or stale marker of a member, before the table takes it. */
  observe(series: number, group: number, timestampMs: number, increase: number): void {
    const { table, horizon } = this.parts;
    const { schedule, windows } = this;
    const position = schedule.positionOf(timestampMs);
    if (increase > 0 && this.countsIncreases) windows.addIncrease(position, group, increase);
    if (position === 0 || !table.has(series, Flag.live)) return;

    const previousMs = table.reading(series, Reading.timestampMs);
    if (previousMs < horizon.resumedAtMs) this.checkForLoss(series, previousMs, timestampMs);
    const expiresAtMs = previousMs + LOOKBACK_MS;
    const end = expiresAtMs < timestampMs ? schedule.positionOf(expiresAtMs) : position;
    for (let stood = schedule.positionOf(previousMs); stood < end; stood++) {
      windows.addValue(stood, group, table.reading(series, Reading.value));
    }
  }

  /** Closes the next window, or all incomplete ones that end before `untilMs`. Gives its cost. */
  closeNext(untilMs: number): number {
    const { schedule, windows, publisher, groups } = this;
    const endMs = schedule.nextEndMs;
    const incomplete = schedule.countIncomplete(untilMs) || Number(!this.addStandingValues(endMs));

    if (incomplete === 0) {
      publisher.publish(windows.takeFirst(groups.end), endMs, schedule.publishedEndMs);
      schedule.close(1, true);
    } else {
      for (const cells of windows.takeMany(incomplete)) publisher.carryOver(cells);
      publisher.markAllStale(endMs);
      schedule.close(incomplete, false);
      this.parts.gapLog.add(this.spec.metric, endMs, schedule.closedThroughMs, schedule.intervalMs);
    }
    return this.members.length + (1 + groups.end * this.spec.aggregations.length) * OUTPUT_COST;
  }

  dispose(): void {
    this.groups.dispose();
    this.grouping.dispose();
    this.publisher.dispose();
  }

  save(): FoldState {
    return {
      spec: this.spec,
      schedule: this.schedule.save(),
      members: this.members.view(),
      memberGroups: this.memberGroups.view(),
      groups: this.groups.save(),
      layout: this.grouping.save(),
      windows: this.windows.save(),
      publisher: this.publisher.save(),
    };
  }

  /** A sender that does not retry skips the samples that it could not send during our outage. */
  private checkForLoss(series: number, previousMs: number, timestampMs: number): void {
    const stepMs = this.parts.table.get(series, Field.stepMs);
    if (timestampMs - previousMs <= stepMs * MISSED_STEPS) return;
    const untilMs = Math.min(timestampMs, this.missedUntilMs(series));
    this.schedule.markIncomplete(previousMs + stepMs, untilMs);
  }

  /** If a member's next sample was due in an outage: by when a living series has sent another. */
  private missedUntilMs(series: number): number {
    const { table, horizon } = this.parts;
    const stepMs = table.get(series, Field.stepMs);
    if (stepMs === 0) return -Infinity;
    return horizon.outageEndFor(table.reading(series, Reading.timestampMs) + stepMs) + stepMs;
  }

  /** False if a member's sample for this window ran into an outage and has not come since. */
  private addStandingValues(endMs: number): boolean {
    const { table } = this.parts;
    const { members, memberGroups, windows } = this;
    for (let position = 0; position < members.length; position++) {
      const series = members.values[position];
      const latestMs = table.reading(series, Reading.timestampMs);
      if (latestMs > endMs || !table.has(series, Flag.live)) continue;

      if (
        endMs >= latestMs + table.get(series, Field.stepMs) &&
        endMs < this.missedUntilMs(series)
      ) {
        return false;
      }
      if (endMs - latestMs < LOOKBACK_MS) {
        windows.addValue(0, memberGroups.values[position], table.reading(series, Reading.value));
      }
    }
    return true;
  }
}
