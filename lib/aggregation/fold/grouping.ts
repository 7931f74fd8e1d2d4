import { AGGREGATION_LABEL, DROPPED_LABELS_LABEL, SEGMENT_LABEL } from "@/lib/rules/markers";
import { dropsLabel } from "@/lib/rules/rule";
import { IntList } from "@/lib/series/int-list";
import { compareLabelNames } from "@/lib/series/label-names";
import type { LabelSets } from "@/lib/series/label-sets";
import type { FoldSpec } from "./fold-spec";

/** One label of an output: the input's label at a position, or a marker's pair. */
type Slot = { position: number } | { marker: number };

/** How inputs with these label names become outputs. */
export interface Layout {
  names: string[];
  slots: Slot[];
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
    if (!this.labelSets.hasNames(input, this.layout.names)) {
      const layout = this.layOut(this.labelSets.namesOf(input));
      this.dispose();
      this.layout = layout;
    }
    outputPairs.length = 0;
    for (const slot of this.layout.slots) {
      outputPairs.push(
        "marker" in slot ? slot.marker : this.labelSets.pairAt(input, slot.position),
      );
    }
    return outputPairs;
  }

  dispose(): void {
    for (const slot of this.layout.slots) {
      if ("marker" in slot) this.labelSets.pairs.release(slot.marker);
    }
  }

  save(): Layout {
    return this.layout;
  }

  private layOut(names: string[]): Layout {
    const { rule, aggregations, segmentMarker } = this.spec;
    const slotsByName = new Map<string, Slot>();
    names.forEach((name, position) => {
      if (!dropsLabel(rule, name)) slotsByName.set(name, { position });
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
      if (value) slotsByName.set(name, { marker: this.labelSets.pairs.retainLabel(name, value) });
    }

    const sorted = [...slotsByName].sort(([a], [b]) => compareLabelNames(a, b));
    return { names, slots: sorted.map(([, slot]) => slot) };
  }
}
