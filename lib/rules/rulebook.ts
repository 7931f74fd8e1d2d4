import type { PlanReceipt } from "@/lib/aggregation/protocol";
import { requireSegment, type Actor } from "@/lib/auth/actor";
import {
  compareEditions,
  describeAmendment,
  type SegmentDifferences,
} from "@/lib/changes/plan-changes";
import { isDuplicateKey, type Database } from "@/lib/db/database";
import { UserError } from "@/lib/errors/user-error";
import type { Segment } from "@/lib/segments/segment";
import type { Clock } from "@/lib/time/clock";
import { appendChange, readChangeLog, saveEffectiveTime, type LoggedChange } from "./change-log";
import { Edition, type Amendment } from "./edition";
import type { AppliedPlan, Plan } from "./plan";
import type { Rule } from "./rule";
import { diffRules } from "./rule-patch";

/** What an edit asks for, by segment id. A null segment is to be deleted. */
export interface Change {
  summary: string;
  ruleSets?: Array<[segmentId: string, rules: Rule[]]>;
  segments?: Array<[segmentId: string, segment: Segment | null]>;
}

/** Works out a change from the newest edition, or throws to refuse. */
export type Edit = (edition: Edition) => Change;

export interface RulebookOptions {
  db: Database;
  clock: Clock;
  /** Makes the aggregator follow a plan that has just been stored. */
  deliver(plan: Plan, effectiveAtMs: number | undefined): Promise<PlanReceipt[]>;
  /** Set where other nodes share the database: each change takes effect this long after it is made. */
  leadMs?: number;
}

/** Every version of the rules and segments: stored in the database, and read from memory. */
export class Rulebook {
  private readonly versions = new Map<number, { change: LoggedChange; edition: Edition }>();
  private newest = Edition.EMPTY;
  private applied: AppliedPlan[] | undefined;
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: RulebookOptions) {}

  async load(): Promise<void> {
    for (const change of await readChangeLog(this.options.db, 0)) {
      this.remember(change, this.newest.amend(change));
    }
  }

  /** Learns of the changes that other nodes have made. */
  refresh(): Promise<void> {
    return this.inTurn(() => this.readNewChanges());
  }

  get current(): Edition {
    return this.newest;
  }

  hasVersion(version: number): boolean {
    return version === 0 || this.versions.has(version);
  }

  editionAt(version: number): Edition {
    return this.versions.get(version)?.edition ?? Edition.EMPTY;
  }

  /** Oldest first. */
  get changes(): LoggedChange[] {
    return Array.from(this.versions.values(), ({ change }) => change);
  }

  /** The plans that the aggregator has followed, oldest first. */
  get history(): readonly AppliedPlan[] {
    this.applied ??= [...this.versions.values()].flatMap(
      ({ change: { effectiveAtMs }, edition }) =>
        effectiveAtMs === undefined ? [] : [{ plan: edition.plan, effectiveAtMs }],
    );
    return this.applied;
  }

  /** Edits take turns. This resolves once the new version is stored and the aggregator follows it. */
  write(actor: Actor, edit: Edit): Promise<Edition> {
    return this.inTurn(async () => {
      for (;;) {
        try {
          return await this.commit(actor, edit(this.newest));
        } catch (error) {
          // Another node has taken that version, so the edit has to be judged on top of theirs.
          const { version } = this.newest.plan;
          if (isDuplicateKey(error)) await this.readNewChanges();
          if (!isDuplicateKey(error) || this.newest.plan.version === version) throw error;
        }
      }
    });
  }

  /** The plan that an edit would make. Nothing is stored. */
  preview(edit: Edit): Plan {
    return this.newest.amend(this.amendmentOf(edit(this.newest))).plan;
  }

  /** What an edit would change. Nothing is stored. */
  differencesOf(edit: Edit): SegmentDifferences[] {
    const amendment = this.amendmentOf(edit(this.newest));
    return compareEditions(this.newest, this.newest.amend(amendment), amendment);
  }

  async recordReceipts(receipts: readonly PlanReceipt[]): Promise<void> {
    for (const { version, effectiveAtMs } of receipts) {
      const change = this.versions.get(version)?.change;
      if (!change || change.effectiveAtMs !== undefined) continue;
      // Memory comes first: the plan is in force already, and queries must know.
      change.effectiveAtMs = effectiveAtMs;
      this.applied = undefined;
      await saveEffectiveTime(this.options.db, version, effectiveAtMs);
    }
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastWrite.then(work);
    this.lastWrite = result.catch(() => {});
    return result;
  }

  private async readNewChanges(): Promise<void> {
    for (const change of await readChangeLog(this.options.db, this.newest.plan.version)) {
      this.remember(change, this.newest.amend(change));
      await this.options.deliver(this.newest.plan, change.effectiveAtMs);
    }
  }

  private async commit(actor: Actor, wanted: Change): Promise<Edition> {
    const { db, clock, deliver } = this.options;
    checkConfinement(actor, this.newest, wanted);
    const change: LoggedChange = {
      ...this.amendmentOf(wanted),
      author: actor.name,
      summary: wanted.summary,
      createdAtMs: clock(),
      effectiveAtMs: this.plannedTime(),
    };
    const edition = this.newest.amend(change);
    await appendChange(db, change, describeAmendment(change, this.newest, edition));
    this.remember(change, edition);
    await this.recordReceipts(await deliver(this.newest.plan, change.effectiveAtMs));
    return this.newest;
  }

  /** Undefined on one machine, where the aggregator says when it has begun to follow a plan. */
  private plannedTime(): number | undefined {
    const { leadMs, clock } = this.options;
    if (leadMs === undefined) return undefined;
    // Aggregators keep plans two milliseconds apart, whatever the nodes' clocks say.
    return Math.max(clock() + leadMs, (this.history.at(-1)?.effectiveAtMs ?? 0) + 2);
  }

  private amendmentOf({ ruleSets = [], segments = [] }: Change): Amendment {
    const { newest } = this;
    return {
      version: newest.plan.version + 1,
      patches: ruleSets.map(([id, rules]) => [id, diffRules(newest.ruleSetOf(id).rules, rules)]),
      segments,
    };
  }

  private remember(change: LoggedChange, edition: Edition): void {
    this.newest = edition;
    this.applied = undefined;
    this.versions.set(change.version, { change, edition });
  }
}

function checkConfinement(actor: Actor, edition: Edition, change: Change): void {
  if (!actor.segmentIds) return;
  for (const [id, segment] of change.segments ?? []) {
    // A wider selector would put other teams' series under this key's rules.
    if (edition.segmentOf(id)?.selector !== segment?.selector) {
      throw new UserError(
        `the key "${actor.name}" is confined to segments, so it cannot add or remove one, or change a selector; use a key that is not`,
        403,
      );
    }
    requireSegment(actor, id, edition.nameOf(id));
  }
  for (const [id] of change.ruleSets ?? []) requireSegment(actor, id, edition.nameOf(id));
}
