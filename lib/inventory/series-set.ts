import type { LabelSets } from "@/lib/series/label-sets";

/** One label across a set of series: a small code per series, where 0 means it lacks the label. */
interface Column {
  codes: Uint32Array;
  /** The pair behind each code above 0. */
  pairs: number[];
}

/** Where a pair is noted, and as what. */
interface Place {
  pair: number;
  codes: Uint32Array;
  code: number;
}

/** Active series of one metric, for exact counting. `__name__` is not among their labels. */
export class SeriesSet {
  private builtColumns: Map<string, Column> | undefined;

  constructor(
    private readonly store: LabelSets,
    private readonly members: readonly number[],
  ) {}

  get size(): number {
    return this.members.length;
  }

  labelNames(): string[] {
    return [...this.columns.keys()].sort();
  }

  /** How many values the label takes. */
  cardinality(label: string): number {
    return this.columns.get(label)?.pairs.length ?? 0;
  }

  /** Series per value of the label; those without it count under "". */
  countByValue(label: string): Map<string, number> {
    const parts = this.partition(label, (value) => value);
    return new Map([...parts].map(([value, part]) => [value, part.size]));
  }

  /** Splits the set by a function of one label's value, which is "" where the label is missing. */
  partition<Key>(label: string, keyOf: (value: string) => Key): Map<Key, SeriesSet> {
    const column = this.columns.get(label);
    if (!column) return new Map([[keyOf(""), this]]);

    const values = ["", ...column.pairs.map((pair) => this.store.pairs.valueOf(pair))];
    const keys = values.map(keyOf);
    const membersByKey = new Map<Key, number[]>();
    this.members.forEach((series, position) => {
      const key = keys[column.codes[position]];
      const members = membersByKey.get(key);
      if (members) members.push(series);
      else membersByKey.set(key, [series]);
    });
    return new Map([...membersByKey].map(([key, members]) => [key, this.withMembers(members)]));
  }

  /** Joins sets that have no series in common, as the parts of a partition. */
  union(other: SeriesSet): SeriesSet {
    return this.withMembers(this.members.concat(other.members));
  }

  /** How many distinct series remain if only these labels are kept. */
  countGroups(keptLabels: Iterable<string>): number {
    const groupOf = new Uint32Array(this.size);
    let groupCount = Math.min(this.size, 1);
    for (const label of keptLabels) {
      const column = this.columns.get(label);
      if (column && groupCount < this.size) groupCount = refineGroups(groupOf, column);
    }
    return groupCount;
  }

  *labelSets(): Generator<Record<string, string>> {
    for (const series of this.members) {
      const { __name__, ...labels } = this.store.toRecord(series);
      yield labels;
    }
  }

  private withMembers(members: number[]): SeriesSet {
    return new SeriesSet(this.store, members);
  }

  private get columns(): Map<string, Column> {
    this.builtColumns ??= this.buildColumns();
    return this.builtColumns;
  }

  private buildColumns(): Map<string, Column> {
    const { store, members } = this;
    const columns = new Map<string, Column>();
    const places = new Map<number, Place>();

    const placeOf = (pair: number): Place => {
      const known = places.get(pair);
      if (known) return known;
      const name = store.pairs.nameOf(pair);
      const column = columns.get(name) ?? { codes: new Uint32Array(members.length), pairs: [] };
      columns.set(name, column);
      const place = { pair, codes: column.codes, code: column.pairs.push(pair) };
      places.set(pair, place);
      return place;
    };

    // Neighbours share most of their labels, which spares most of the lookups.
    const recent: Place[] = [];
    for (let member = 0; member < members.length; member++) {
      const set = members[member];
      for (let at = 0, size = store.sizeOf(set); at < size; at++) {
        const pair = store.pairAt(set, at);
        if (at === recent.length || recent[at].pair !== pair) recent[at] = placeOf(pair);
        recent[at].codes[member] = recent[at].code;
      }
    }
    columns.delete("__name__");
    return columns;
  }
}

/** Splits each group by one more label, in place, and returns the new number of groups. */
function refineGroups(groupOf: Uint32Array, column: Column): number {
  const codeCount = column.pairs.length + 1;
  const refined = new Map<number, number>();
  for (let position = 0; position < groupOf.length; position++) {
    const key = groupOf[position] * codeCount + column.codes[position];
    let group = refined.get(key);
    if (group === undefined) {
      group = refined.size;
      refined.set(key, group);
    }
    groupOf[position] = group;
  }
  return refined.size;
}
