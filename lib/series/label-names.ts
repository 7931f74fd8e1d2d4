export type LabelNamesState = Array<{ name: string; uses: number }>;

/** Numbers the label names in use. A name's number is reused once no label has that name. */
export class LabelNames {
  private readonly ids = new Map<string, number>();
  private readonly freeIds: number[] = [];

  constructor(private readonly entries: LabelNamesState = []) {
    entries.forEach(({ name, uses }, id) => {
      if (uses > 0) this.ids.set(name, id);
      else this.freeIds.push(id);
    });
  }

  nameOf(id: number): string {
    return this.entries[id].name;
  }

  retain(name: string): number {
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.freeIds.pop() ?? this.entries.length;
      this.entries[id] = { name, uses: 0 };
      this.ids.set(name, id);
    }
    this.entries[id].uses++;
    return id;
  }

  release(id: number): void {
    const entry = this.entries[id];
    if (--entry.uses > 0) return;
    this.ids.delete(entry.name);
    this.freeIds.push(id);
  }

  save(): LabelNamesState {
    return this.entries;
  }
}

const SURROGATE = /[\ud800-\udfff]/;

/** The order of Prometheus, by UTF-8 bytes. JavaScript's own differs only past U+FFFF. */
export function compareLabelNames(a: string, b: string): number {
  if (SURROGATE.test(a) || SURROGATE.test(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (a === b) return 0;
  return a < b ? -1 : 1;
}
