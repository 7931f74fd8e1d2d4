import type { Batch } from "@/lib/delivery/batch";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import { MetadataBook } from "@/lib/inventory/metadata-book";
import { saveInventory } from "@/lib/inventory/snapshot";
import { Kernel } from "@/lib/remote-write/kernel";
import type { ScannedWrite } from "@/lib/remote-write/scanned-write";
import { WriteScanner } from "@/lib/remote-write/scanner";
import type { Plan } from "@/lib/rules/plan";
import { LabelSets, type LabelSetsState } from "@/lib/series/label-sets";
import { Detail, Flag, SeriesTable, type SeriesTableState } from "@/lib/series/series-table";
import { Admission } from "./admission";
import { Catalog, type CatalogState } from "./catalog";
import { listActiveSeries, takeCensus } from "./census";
import { Closing } from "./closing";
import { DeltaHistograms, type DeltaHistogramsState } from "./delta-histograms";
import { Eviction, type EvictionState } from "./eviction";
import { GapLog } from "./gap-log";
import { Horizon, type HorizonState } from "./horizon";
import { Intake, type IntakeParts } from "./intake";
import { DEFAULT_TUNING } from "./options";
import type { WriteOutcome } from "./outcome";
import { Output } from "./output";
import type { EngineSettings, Parts } from "./parts";
import { PlanSwitch } from "./plan-switch";
import type { PlanReceipt } from "./protocol";
import { Recorder } from "./recorder";
import { Replicas, type ReplicasState } from "./replicas";
import type { Census, Gap } from "./reports";

export const TICK_MS = 500;
/** A longer silence between records means that no writes could be taken. */
export const STALL_MS = 3000;
const REMEMBERED_RECEIPTS = 100;

export type TickResult = Pick<Closing, "closedThroughMs" | "hasMoreDue">;

export interface AggregatorState {
  nowMs: number;
  attendedAtMs: number;
  settings: EngineSettings;
  fingerprintKey: Uint8Array;
  nextBatchId: number;
  receipts: PlanReceipt[];
  gaps: Gap[];
  metadata: MetricMetadata[];
  table: SeriesTableState;
  labelSets: LabelSetsState;
  horizon: HorizonState;
  catalog: CatalogState;
  eviction: EvictionState;
  replicas: ReplicasState;
  deltaHistograms: DeltaHistogramsState;
}

/**
 * A pure function of its log. `resume`, `follow`, `write` and `tick` are the log's four kinds of
 * record, each with its time; the same records give the same batches, byte for byte.
 */
export class Aggregator {
  /** The time of the latest record. The next must not be earlier. */
  nowMs: number;
  /** The last time at which writes were being taken. */
  attendedAtMs: number;
  /** The latest, oldest first. */
  readonly receipts: PlanReceipt[];
  readonly metadata: MetadataBook;
  private readonly parts: IntakeParts;
  private readonly kernel: Kernel;
  private readonly scanner: WriteScanner;
  private readonly eviction: Eviction;

  constructor(emit: (batch: Batch) => void, state?: AggregatorState) {
    this.nowMs = state?.nowMs ?? -Infinity;
    this.attendedAtMs = state?.attendedAtMs ?? -Infinity;
    this.receipts = state?.receipts ?? [];
    this.metadata = new MetadataBook(state?.metadata);
    this.kernel = new Kernel(state?.fingerprintKey);
    this.scanner = new WriteScanner(this.kernel);

    const table = new SeriesTable(state?.table);
    const labelSets = new LabelSets(state?.labelSets);
    const parts: Parts = {
      table,
      labelSets,
      horizon: new Horizon(state?.horizon),
      output: new Output(labelSets, emit, state?.nextBatchId),
      gapLog: new GapLog(state?.gaps),
    };
    const catalog = new Catalog(parts, state?.catalog);
    const deltaHistograms = new DeltaHistograms(state?.deltaHistograms);
    this.eviction = new Eviction(parts, catalog, deltaHistograms, state?.eviction);
    const settings = state?.settings ?? DEFAULT_TUNING;
    this.parts = {
      ...parts,
      catalog,
      deltaHistograms,
      admission: new Admission(parts, catalog, this.eviction, this.kernel, settings),
      recorder: new Recorder(table),
      replicas: new Replicas(labelSets.pairs, state?.replicas),
    };
  }

  get plan(): Plan {
    return this.parts.catalog.planIndex.plan;
  }

  get nextBatchId(): number {
    return this.parts.output.nextId;
  }

  get gaps(): Gap[] {
    return this.parts.gapLog.gaps;
  }

  /** What one plan ends, a millisecond after its time at the latest, the next may begin again. */
  get earliestPlanMs(): number {
    return Math.max(this.nowMs, (this.receipts.at(-1)?.effectiveAtMs ?? -Infinity) + 2);
  }

  /** Rows in the series table, which is what the series limit counts. */
  get heldSeries(): number {
    return this.parts.table.size;
  }

  /** Checks a body and changes nothing. The result holds until the next scan. */
  scan(body: Uint8Array): ScannedWrite {
    return this.scanner.scan(body);
  }

  /** Gives the next batch this id, unless it would have a higher one. */
  numberBatchesFrom(batchId: number): void {
    this.parts.output.nextId = Math.max(this.nextBatchId, batchId);
  }

  /** Opens the log, and follows each spell in which writes were not taken. */
  resume(atMs: number, settings: EngineSettings): void {
    const { horizon, catalog, replicas } = this.parts;
    const sinceMs = this.attendedAtMs;
    this.nowMs = this.attendedAtMs = atMs;
    this.adopt(settings);
    if (sinceMs === -Infinity) return horizon.advance(atMs);

    horizon.resume(sinceMs, atMs);
    replicas.excuseSilence(atMs);
    for (const { fold } of catalog.allStreams()) {
      fold?.schedule.markIncomplete(sinceMs + 1, horizon.atMs - fold.schedule.delayMs);
    }
  }

  follow(atMs: number, plan: Plan): PlanReceipt {
    const { catalog, output } = this.parts;
    this.nowMs = atMs;
    const hasRules = [plan.defaultRules, ...plan.segments.map(({ rules }) => rules)].some(
      (rules) => rules.length > 0,
    );
    if (this.receipts.length === 0 && hasRules) catalog.watchingSinceMs = atMs;
    new PlanSwitch(this.parts, catalog, atMs).follow(plan);
    output.flush();

    const receipt = { version: plan.version, effectiveAtMs: atMs };
    if (this.receipts.push(receipt) > REMEMBERED_RECEIPTS) this.receipts.shift();
    return receipt;
  }

  write(atMs: number, write: ScannedWrite): WriteOutcome {
    this.nowMs = this.attendedAtMs = atMs;
    for (const { entry } of write.metadata) this.metadata.note(entry);
    return new Intake(this.parts, write, atMs).run();
  }

  tick(atMs: number): TickResult {
    const { horizon, catalog, replicas, admission, output } = this.parts;
    this.nowMs = this.attendedAtMs = atMs;
    horizon.advance(atMs);
    const closing = new Closing(this.parts).run(catalog);
    output.flush();
    if (!closing.hasMoreDue) this.eviction.sweep();
    replicas.dismissSilentSince(atMs - admission.settings.haFailoverMs);
    return closing;
  }

  /** Vouches for HA replicas whose samples went to other aggregators. */
  hear(atMs: number, replicas: ReadonlyArray<[cluster: string, replica: string]>): undefined {
    this.parts.replicas.vouchFor(replicas, atMs);
  }

  /** Has queries warn of every window in this span. */
  distrust(fromMs: number, toMs: number): void {
    this.parts.gapLog.gaps.push({ fromMs, toMs });
  }

  census(): Census {
    return takeCensus(this.parts.catalog);
  }

  saveInventory(path: string): void {
    const { table, labelSets } = this.parts;
    saveInventory(path, labelSets, {
      ...listActiveSeries(table),
      metadata: this.metadata.entries(),
    });
  }

  /** Shares its arrays with the aggregator, so write it out before the next record. */
  save(): AggregatorState {
    const { parts } = this;
    return {
      nowMs: this.nowMs,
      attendedAtMs: this.attendedAtMs,
      settings: parts.admission.settings,
      fingerprintKey: this.kernel.key,
      nextBatchId: this.nextBatchId,
      receipts: this.receipts,
      gaps: this.gaps,
      metadata: this.metadata.entries(),
      table: parts.table.save(),
      labelSets: parts.labelSets.save(),
      horizon: parts.horizon.save(),
      catalog: parts.catalog.save(),
      eviction: this.eviction.save(),
      replicas: parts.replicas.save(),
      deltaHistograms: parts.deltaHistograms.save(),
    };
  }

  private adopt(settings: EngineSettings): void {
    const { parts, eviction } = this;
    const { table, labelSets, catalog } = parts;
    const { haClusterLabel, haReplicaLabel } = parts.admission.settings;
    parts.admission = new Admission(parts, catalog, eviction, this.kernel, settings);
    if (haClusterLabel === settings.haClusterLabel && haReplicaLabel === settings.haReplicaLabel) {
      return;
    }
    // The same bytes may now be another series, so they have to be admitted again.
    for (let row = 0; row < table.end; row++) {
      if (table.has(row, Flag.alias)) eviction.evict(row);
      else if (table.isSeries(row)) {
        const names = labelSets.namesOf(table.detail(row, Detail.labels));
        if (parts.admission.isReplica(names)) table.hide(row);
      }
    }
  }
}
