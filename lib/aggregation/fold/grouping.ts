import { AGGREGATION_LABEL, DROPPED_LABELS_LABEL, SEGMENT_LABEL } from "@/lib/rules/markers";
import { dropsLabel } from "@/lib/rules/rule";
import { IntList } from "@/lib/series/int-list";
import { compareLabelNames } from "@/lib/series/label-names";
import type { LabelSets } from "@/lib/series/label-sets";
import type { FoldSpec } from "./fold-spec";

/** How inputs with these label names become outputs. */
export interface Layout {
  names: readonly string[];
  /** For each label of the output: the position of the input's label, or a marker's pair negated. */
  slots: number[];
}

const outputPairs = new IntList();

/** Works out the labels of the output that an input belongs to. */
export class Grouping {
  constructor(
    private readonly labelSets: LabelSets,
    private readonly spec: FoldSpec,
    /** The series of a metric mostly share their label names, so the last layout is kept. */
    private layout: Layout = { names: [], slots: [] },
  ) {}

  /** The labels are those of the first aggregation. The list holds until the next call. */
  pairsFor(input: number): IntList {
    const { labelSets } = this;
    const names = labelSets.namesOf(input);
    if (names !== this.layout.names) this.fitLayout(names);

    const { slots } = this.layout;
    const pairs = outputPairs.resize(slots.length);
    for (let at = 0; at < slots.length; at++) {
      pairs[at] = slots[at] < 0 ? -slots[at] : labelSets.pairAt(input, slots[at]);
    }
    return outputPairs;
  }

  dispose(): void {
    for (const slot of this.layout.slots) {
      if (slot < 0) this.labelSets.pairs.release(-slot);
    }
  }

  save(): Layout {
    return this.layout;
  }

  private fitLayout(names: readonly string[]): void {
    const known = this.layout.names;
    if (names.length === known.length && names.every((name, at) => name === known[at])) {
      this.layout.names = names;
      return;
    }
    const slots = this.slotsFor(names);
    this.dispose();
    this.layout = { names, slots };
  }

  private slotsFor(names: readonly string[]): number[] {
    const { rule, aggregations, segmentMarker } = this.spec;
    const slotsByName = new Map<string, number>();
    names.forEach((name, position) => {
      if (!dropsLabel(rule, name)) slotsByName.set(name, position);
    });

    const dropped = rule.keep_labels?.length
      ? names.filter((name) => !slotsByName.has(name))
      : (rule.drop_labels ?? []).toSorted();
    const markers = {
      [AGGREGATION_LABEL]: aggregations[0],
      [DROPPED_LABELS_LABEL]: dropped.join(","),
      [SEGMENT_LABEL]: segmentMarker,
    };
    for (const [name, value] of Object.entries(markers)) {
      if (value) slotsByName.set(name, -this.labelSets.pairs.retainLabel(name, value));
    }
    return [...slotsByName].sort(([a], [b]) => compareLabelNames(a, b)).map(([, slot]) => slot);
  }
}
