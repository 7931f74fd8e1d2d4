import { FINGERPRINT_INTS, type Kernel } from "@/lib/remote-write/kernel";
import { encodeLabel } from "@/lib/remote-write/label";
import type { ScannedWrite } from "@/lib/remote-write/scanned-write";
import { NOT_FOUND } from "@/lib/series/hash-index";
import { IntList } from "@/lib/series/int-list";
import { AliasField, Detail, Field, Flag } from "@/lib/series/series-table";
import type { Catalog } from "./catalog";
import { overSeriesLimit } from "./complaints";
import type { Eviction } from "./eviction";
import { checkLabels, findNameProblem, type Label } from "./label-check";
import { LabelReader } from "./label-reader";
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
  private readonly labelReader: LabelReader;
  /** The last label names that were found plain. */
  private plainNames: readonly string[] | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly catalog: Catalog,
    private readonly eviction: Eviction,
    private readonly kernel: Kernel,
    readonly settings: EngineSettings,
  ) {
    this.labelReader = new LabelReader(parts.labelSets, kernel);
  }

  beginWrite(): void {
    this.labelReader.forgetPrevious();
  }

  /** The row of an entry: that of its series, or of an alias that points to the series. */
  rowFor(write: ScannedWrite, entry: number): number | Refusal {
    const { table } = this.parts;
    const fingerprintAt = entry * FINGERPRINT_INTS;
    const known = table.find(write.fingerprints, fingerprintAt);
    // A series outlives its aliases, but an idle alias may be one that the sweep has yet to reach.
    if (known !== NOT_FOUND && (table.isSeries(known) || !this.eviction.isIdle(known))) {
      return known;
    }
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
    const set = this.labelReader.read(write, entry);
    if (set === NOT_FOUND || this.hasPlainNames(set)) return set;
    this.parts.labelSets.remove(set);
    this.labelReader.forgetPrevious();
    return NOT_FOUND;
  }

  private hasPlainNames(set: number): boolean {
    const names = this.parts.labelSets.namesOf(set);
    if (names === this.plainNames) return true;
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
    table.set(alias, AliasField.series, series);
    return alias;
  }

  private addSet(labels: Label[]): number {
    const { labelSets } = this.parts;
    const pairs = new IntList();
    for (const [name, value] of labels) pairs.push(labelSets.pairs.retainLabel(name, value));
    return labelSets.adopt(pairs);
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
      table.set(alias, AliasField.clusterPair, labelSets.pairAt(haSet, 0));
      table.set(alias, AliasField.replicaPair, labelSets.pairAt(haSet, 1));
    }
    return alias;
  }
}
