// Lines differ in their label values, but hardly ever in their label names. So the names are kept
// once, in a layout that all such lines share, and a line has only an array of values. A rule that
// looks at names alone is then worked out once for each layout.

/** Beyond these limits a layout belongs to one line, which is slower but holds on to no memory. */
const MAX_SHARED_LAYOUTS = 5000;
const MAX_SHARED_NAMES = 64;
const MAX_SHARED_NAME_LENGTH = 256;
let sharedLayouts = 0;

class Layout {
  private readonly positions: Map<string, number>;
  private readonly extensions = new Map<string, Layout>();

  constructor(
    readonly names: string[],
    readonly isShared: boolean,
  ) {
    this.positions = new Map(names.map((name, position) => [name, position]));
  }

  positionOf(name: string): number | undefined {
    return this.positions.get(name);
  }

  /** The layout that has this name after all of ours. */
  extend(name: string): Layout {
    if (!this.isShared) {
      this.positions.set(name, this.names.push(name) - 1);
      return this;
    }
    return this.extensions.get(name) ?? this.branch(name);
  }

  private branch(name: string): Layout {
    const isShared =
      sharedLayouts < MAX_SHARED_LAYOUTS &&
      this.names.length < MAX_SHARED_NAMES &&
      name.length <= MAX_SHARED_NAME_LENGTH;
    const layout = new Layout([...this.names, name], isShared);
    if (isShared) {
      sharedLayouts++;
      this.extensions.set(name, layout);
    }
    return layout;
  }
}

const EMPTY_LAYOUT = new Layout([], true);

/** Named values: a line's labels, or a record's attributes. An undefined value is an absent one. */
export class Labels<Value = string> {
  constructor(
    public layout = EMPTY_LAYOUT,
    public values: Array<Value | undefined> = [],
  ) {}

  static from(record: Readonly<Record<string, string>>): Labels {
    const labels = new Labels();
    for (const [name, value] of Object.entries(record)) labels.set(name, value || undefined);
    return labels;
  }

  get(name: string): Value | undefined {
    const position = this.layout.positionOf(name);
    return position === undefined ? undefined : this.values[position];
  }

  set(name: string, value: Value | undefined): void {
    const position = this.layout.positionOf(name);
    if (position !== undefined) {
      this.values[position] = value;
    } else {
      this.layout = this.layout.extend(name);
      this.values[this.layout.names.length - 1] = value;
    }
  }

  /** `room` is for the names that will be added: growing an array costs more than the copy. */
  clone(room = 0): Labels<Value> {
    const { layout } = this;
    const own = layout.isShared ? layout : new Layout([...layout.names], false);
    const count = layout.names.length;
    const values = new Array<Value | undefined>(count + room);
    for (let position = 0; position < count; position++) values[position] = this.values[position];
    return new Labels(own, values);
  }

  entries(): Array<[string, Value]> {
    const entries: Array<[string, Value]> = [];
    for (const [position, value] of this.values.entries()) {
      if (value !== undefined) entries.push([this.layout.names[position], value]);
    }
    return entries;
  }
}

/** One name, to be read or set on line after line. It remembers its place in the last layout. */
export class LabelKey {
  private layout: Layout | undefined;
  private position = -1;
  private extended: Layout | undefined;

  constructor(private readonly name: string) {}

  get<Value>(labels: Labels<Value>): Value | undefined {
    if (labels.layout !== this.layout) this.locate(labels.layout);
    return this.position < 0 ? undefined : labels.values[this.position];
  }

  set<Value>(labels: Labels<Value>, value: Value | undefined): void {
    if (labels.layout !== this.layout) this.locate(labels.layout);
    if (this.position >= 0) {
      labels.values[this.position] = value;
      return;
    }
    labels.layout = this.extended ?? labels.layout.extend(this.name);
    labels.values[labels.layout.names.length - 1] = value;
    if (labels.layout.isShared) this.extended = labels.layout;
  }

  private locate(layout: Layout): void {
    // One that is not shared can change.
    this.layout = layout.isShared ? layout : undefined;
    this.position = layout.positionOf(this.name) ?? -1;
    this.extended = undefined;
  }
}

interface Moves {
  source: Layout;
  layout: Layout;
  from: number[];
  to: number[];
}

/** Keeps, drops and copies labels by their names. */
export class NameRule {
  private readonly known = new Map<Layout, Moves>();
  private last: Moves | undefined;

  constructor(
    private readonly keeps: (name: string) => boolean,
    private readonly copiesTo: (name: string) => string | undefined = () => undefined,
  ) {}

  /** This rule and then a filter on the names, in one step. */
  thenKeeping(keeps: (name: string) => boolean): NameRule {
    return new NameRule(
      (name) => this.keeps(name) && keeps(name),
      (name) => {
        const copy = this.copiesTo(name);
        return copy && keeps(copy) ? copy : undefined;
      },
    );
  }

  apply(labels: Labels): void {
    const { layout, from, to } =
      this.last?.source === labels.layout ? this.last : this.movesFor(labels.layout);
    const values = new Array<string | undefined>(layout.names.length);
    for (let move = 0; move < from.length; move++) {
      const value = labels.values[from[move]];
      if (value !== undefined) values[to[move]] = value;
    }
    labels.layout = layout;
    labels.values = values;
  }

  private movesFor(source: Layout): Moves {
    const moves = this.known.get(source) ?? this.plan(source);
    if (source.isShared && moves.layout.isShared) this.known.set(source, (this.last = moves));
    return moves;
  }

  private plan(source: Layout): Moves {
    const moves: Moves = { source, layout: EMPTY_LAYOUT, from: [], to: [] };
    function move(from: number, name: string | undefined): void {
      if (!name) return;
      if (moves.layout.positionOf(name) === undefined) moves.layout = moves.layout.extend(name);
      moves.from.push(from);
      moves.to.push(moves.layout.positionOf(name) as number);
    }
    source.names.forEach((name, from) => move(from, this.keeps(name) ? name : undefined));
    source.names.forEach((name, from) => move(from, this.copiesTo(name)));
    return moves;
  }
}
