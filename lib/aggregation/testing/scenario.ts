import type { Sample } from "@/lib/remote-write/write-request";
import { EMPTY_PLAN, type Plan } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import type { WriteOutcome } from "../outcome";
import type { EngineSettings } from "../parts";
import { ModelStore } from "./model-store";
import { Simulation } from "./simulation";

/** Second 0 of every scenario: a whole hour, so that it ends a window of any usual interval. */
export const EPOCH_MS = Date.UTC(2026, 0, 1);

export function msAt(seconds: number): number {
  return EPOCH_MS + Math.round(seconds * 1000);
}

export function planOf(rules: Rule[], more: Partial<Plan> = {}): Plan {
  return { ...EMPTY_PLAN, defaultRules: rules, ...more };
}

/** Reads `m{pod="a"}`. */
export function labelsOf(selector: string): Record<string, string> {
  const pairs = [...selector.matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, value]);
  return { __name__: /^\w*/.exec(selector)![0], ...Object.fromEntries(pairs) };
}

/**
 * Lets a test be written as samples: `5@30` is the value 5 at second 30, `5@30+2` arrives 2 seconds
 * later, and a value may be `stale` or `NaN`.
 */
export class Scenario {
  readonly simulation: Simulation;
  readonly store = new ModelStore();
  readonly outcomes: WriteOutcome[] = [];
  private events: Array<{ atMs: number; act(): void }> = [];

  /** The rules have been in force for ten minutes at second 0. */
  constructor(plan: Plan | Rule[], settings?: Partial<EngineSettings>) {
    this.simulation = new Simulation({
      startMs: msAt(-600),
      plan: Array.isArray(plan) ? planOf(plan) : plan,
      settings,
    });
  }

  send(selector: string, samples: string, { delta = false } = {}): this {
    for (const text of samples.split(" ")) {
      const [, value, time, lag = 0] = /^(.+)@(-?[\d.]+)([+-][\d.]+)?$/.exec(text)!;
      const sample: Sample = {
        timestampMs: msAt(Number(time)),
        value: value === "stale" ? value : Number(value),
      };
      this.at(Number(time) + Number(lag), () => {
        const series = { labels: labelsOf(selector), samples: [sample], delta };
        this.outcomes.push(this.simulation.write([series]));
      });
    }
    return this;
  }

  at(seconds: number, act: () => void): this {
    this.events.push({ atMs: msAt(seconds), act });
    return this;
  }

  changeAt(seconds: number, plan: Plan | Rule[]): this {
    return this.at(seconds, () => {
      this.simulation.applyPlan(Array.isArray(plan) ? planOf(plan) : plan);
    });
  }

  /** What is sent in between arrives at the end, as from a sender that retries. */
  outage(fromSeconds: number, toSeconds: number): this {
    return this.at(fromSeconds, () => this.simulation.restartAt(msAt(toSeconds)));
  }

  runTo(seconds: number): this {
    const due = this.events.filter(({ atMs }) => atMs <= msAt(seconds));
    this.events = this.events.filter((event) => !due.includes(event));
    for (const { atMs, act } of due.sort((a, b) => a.atMs - b.atMs)) {
      this.simulation.advanceTo(atMs);
      act();
    }
    this.simulation.advanceTo(msAt(seconds));
    for (const batch of this.simulation.takeBatches()) this.store.add(batch);
    return this;
  }

  /** The samples of the one series that matches, raw unless an aggregation is named. */
  stored(selector: string, aggregation = ""): string {
    const found = this.store.select({ ...labelsOf(selector), __aggregation__: aggregation });
    if (found.length > 1) throw new Error(`${found.length} series match ${selector}`);
    return (found[0]?.samples ?? [])
      .map(({ value, timestampMs }) => `${value}@${(timestampMs - EPOCH_MS) / 1000}`)
      .join(" ");
  }

  discarded(): Record<string, number> {
    const totals: Record<string, number> = {};
    for (const [reason, count] of this.outcomes.flatMap((outcome) => [...outcome.discarded])) {
      totals[reason] = (totals[reason] ?? 0) + count;
    }
    return totals;
  }

  complaints(): string[] {
    return this.outcomes.flatMap((outcome) => outcome.complaint() ?? []);
  }
}
