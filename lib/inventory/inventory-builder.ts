import { NOT_FOUND, HashIndex } from "@/lib/series/hash-index";
import { IntList } from "@/lib/series/int-list";
import { hashOfPairs, LabelSets } from "@/lib/series/label-sets";
import { assembleInventory, type Inventory } from "./inventory";
import type { MetricMetadata } from "./metadata";

/** Makes an inventory of series that did not come through the ingest port. */
export class InventoryBuilder {
  private readonly labelSets = new LabelSets();
  private readonly known = new HashIndex();
  private readonly pairsByName = new Map<string, Map<string, number>>();
  private readonly pairs = new IntList();
  private readonly floats = new IntList();
  private readonly nativeHistograms = new IntList();
  private readonly metadata: MetricMetadata[] = [];

  /** The labels include `__name__`. A series that was added before is ignored. */
  add(labels: Record<string, string>, options: { nativeHistogram?: boolean } = {}): void {
    const { pairs, known, labelSets } = this;
    pairs.length = 0;
    for (const name of Object.keys(labels).sort()) {
      if (name !== "" && labels[name] !== "") pairs.push(this.pairOf(name, labels[name]));
    }

    const hash = hashOfPairs(pairs.values, pairs.length);
    for (let slot = known.first(hash); slot !== NOT_FOUND; slot = known.next(hash, slot)) {
      if (labelSets.equals(known.idAt(slot), pairs)) return;
    }
    const set = labelSets.add(pairs);
    known.add(hash, set);
    (options.nativeHistogram ? this.nativeHistograms : this.floats).push(set);
  }

  describe(metadata: MetricMetadata): void {
    this.metadata.push(metadata);
  }

  build(): Inventory {
    return assembleInventory(this.labelSets, {
      floats: this.floats.view(),
      nativeHistograms: this.nativeHistograms.view(),
      metadata: this.metadata,
    });
  }

  private pairOf(name: string, value: string): number {
    let pairsByValue = this.pairsByName.get(name);
    if (!pairsByValue) {
      pairsByValue = new Map();
      this.pairsByName.set(name, pairsByValue);
    }
    let pair = pairsByValue.get(value);
    if (pair === undefined) {
      pair = this.labelSets.pairs.retainLabel(name, value);
      pairsByValue.set(value, pair);
    }
    return pair;
  }
}
