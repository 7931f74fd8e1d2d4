import { FINGERPRINT_INTS, type Kernel } from "@/lib/remote-write/kernel";
import { encodeLabel } from "@/lib/remote-write/label";
import { WriteLimits } from "@/lib/remote-write/limits";
import type { ScannedWrite } from "@/lib/remote-write/scanned-write";
import { WireCursor } from "@/lib/remote-write/wire-cursor";
import { NOT_FOUND } from "@/lib/series/hash-index";
import { IntList } from "@/lib/series/int-list";
import { Detail, Field, Flag } from "@/lib/series/series-table";
import type { Catalog } from "./catalog";
import { overSeriesLimit } from "./complaints";
import type { Eviction } from "./eviction";
import { checkLabels, findNameProblem, type Label } from "./label-check";
import type { RefusalReason } from "./outcome";
import type { EngineSettings, Parts } from "./parts";

export interface Refusal {
  reason: RefusalReason;
  message: string;
}

/**
 * Gives a row to label bytes that are seen for the first time. Bytes that are not the series' own
 * plain form (unsorted, with empty values, or with a replica label) get an alias that points to it.
 */
export class Admission {
  private readonly pairs = new IntList();
  private readonly cursor = new WireCursor();
  /** The label set admitted last. A sender's series come in runs that share most of their labels. */
  private previousSet = 0;
  /** The last label names that were found plain. */
  private plainNames: string[] = [];

  constructor(
    private readonly parts: Parts,
    private readonly catalog: Catalog,
    private readonly eviction: Eviction,
    private readonly kernel: Kernel,
    readonly settings: EngineSettings,
  ) {}

  /** Series may have been evicted since the last write. */
  beginWrite(): void {
    this.previousSet = 0;
  }

  /** The row of an entry: that of its series, or of an alias that points to the series. */
  rowFor(write: ScannedWrite, entry: number): number | Refusal {
    const { table } = this.parts;
    const fingerprintAt = entry * FINGERPRINT_INTS;
    const known = table.find(write.fingerprints, fingerprintAt);
    // A series outlives its aliases, but an idle alias may be one that the sweep has yet to reach.
    if (known !== NOT_FOUND && (table.isSeries(known) || !this.eviction.isIdle(known)))
      return known;
    if (known === NOT_FOUND && table.size >= this.settings.maxActiveSeries) {
      return { reason: "series-limit", message: overSeriesLimit(this.settings.maxActiveSeries) };
    }

    const set = this.addPlainSet(write, entry);
    if (set !== NOT_FOUND) return this.addSeries(write.fingerprints, fingerprintAt, set);
    return this.admitDecoded(write, entry, known);
  }

  /** Whether a series with these label names comes from one replica of an HA cluster. */
  isReplica(names: readonly string[]): boolean {
    const { haClusterLabel, haReplicaLabel } = this.settings;
    return names.includes(haReplicaLabel) && names.includes(haClusterLabel);
  }

  /** The usual way, which makes strings only of names that are new. */
  private addPlainSet(write: ScannedWrite, entry: number): number {
    const { labelSets } = this.parts;
    const { pairs, cursor, previousSet } = this;
    const end = write.labelEnds[entry];
    if (end - write.labelStarts[entry] > WriteLimits.labelValueBytes) return NOT_FOUND;

    const guessCount = previousSet === 0 ? 0 : labelSets.sizeOf(previousSet);
    let isPlain = true;
    pairs.length = 0;
    cursor.reset(write.bytes, write.labelStarts[entry]);
    while (isPlain && cursor.at < end) {
      const start = cursor.at++;
      cursor.at = cursor.fieldEnd(end);
      const position = pairs.length;
      const guess = position < guessCount ? labelSets.pairAt(previousSet, position) : NOT_FOUND;
      const pair = labelSets.pairs.retainField(write.view, start, cursor.at, guess);
      if (pair === NOT_FOUND) isPlain = false;
      else pairs.push(pair);
    }

    const set = labelSets.adopt(pairs);
    if (isPlain && this.hasPlainNames(set)) return (this.previousSet = set);
    labelSets.remove(set);
    return NOT_FOUND;
  }

  private hasPlainNames(set: number): boolean {
    const { labelSets } = this.parts;
    if (this.plainNames.length > 0 && labelSets.hasNames(set, this.plainNames)) return true;
    const names = labelSets.namesOf(set);
    if (findNameProblem(names) || this.isReplica(names)) return false;
    this.plainNames = names;
    return true;
  }

  private admitDecoded(write: ScannedWrite, entry: number, idleAlias: number): number | Refusal {
    const { table } = this.parts;
    const fields = write.bytes.subarray(write.labelStarts[entry], write.labelEnds[entry]);
    const check = checkLabels(fields);
    if ("problem" in check) return { reason: "invalid-labels", message: check.problem };

    const { haClusterLabel, haReplicaLabel } = this.settings;
    const isReplica = this.isReplica(check.labels.map(([name]) => name));
    const labels = check.labels.filter(([name]) => !isReplica || name !== haReplicaLabel);
    const plainFields = Buffer.concat(labels.map(([name, value]) => encodeLabel(name, value)));
    const fingerprint = this.kernel.fingerprintOf(plainFields);
    let series = table.find(fingerprint, 0);
    if (series === NOT_FOUND) series = this.addSeries(fingerprint, 0, this.addSet(labels));
    if (plainFields.equals(fields)) return series;

    let alias = idleAlias;
    if (alias === NOT_FOUND) {
      // A replica's alias holds its cluster label and its replica label, in that order.
      const haLabels = [haClusterLabel, haReplicaLabel].flatMap((wanted) =>
        check.labels.filter(([name]) => isReplica && name === wanted),
      );
      alias = this.addAlias(write.fingerprints, entry * FINGERPRINT_INTS, this.addSet(haLabels));
    }
    table.set(alias, Field.aliasOf, series);
    return alias;
  }

  private addSet(labels: Label[]): number {
    const { labelSets } = this.parts;
    this.pairs.length = 0;
    for (const [name, value] of labels) this.pairs.push(labelSets.pairs.retainLabel(name, value));
    return labelSets.adopt(this.pairs);
  }

  private addSeries(fingerprints: Int32Array, at: number, set: number): number {
    const { table, labelSets } = this.parts;
    const series = table.add(fingerprints, at);
    table.setDetail(series, Detail.labels, set);
    table.set(series, Field.batch, this.eviction.lastBatch);
    this.catalog.add(series, labelSets.findPair(set, "__name__"));
    return series;
  }

  private addAlias(fingerprints: Int32Array, at: number, haSet: number): number {
    const { table, labelSets } = this.parts;
    const alias = table.add(fingerprints, at);
    table.setDetail(alias, Detail.labels, haSet);
    table.setFlag(alias, Flag.alias, true);
    if (labelSets.sizeOf(haSet) > 0) {
      table.setFlag(alias, Flag.replica, true);
      table.set(alias, Field.clusterPair, labelSets.pairAt(haSet, 0));
      table.set(alias, Field.replicaPair, labelSets.pairAt(haSet, 1));
    }
    return alias;
  }
}
