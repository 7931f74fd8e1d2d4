import type { MetricMetadata } from "./metadata";

const MAX_FAMILIES = 100_000;
const MAX_TEXT_CHARACTERS = 1024;

/** The latest that senders have said of each family. When full, it forgets the longest unheard. */
export class MetadataBook {
  private readonly byFamily: Map<string, MetricMetadata>;

  constructor(entries: MetricMetadata[] = []) {
    this.byFamily = new Map(entries.map((entry) => [entry.family, entry]));
  }

  note({ family, type, help, unit }: MetricMetadata): void {
    const { byFamily } = this;
    if (family.length > MAX_TEXT_CHARACTERS) return;
    // One exporter that leaves the type out does not undo what another has told us.
    if (type === "unknown" && byFamily.has(family)) return;
    byFamily.delete(family);
    byFamily.set(family, { family, type, help: shorten(help), unit: shorten(unit) });
    if (byFamily.size > MAX_FAMILIES) byFamily.delete(byFamily.keys().next().value ?? "");
  }

  entries(): MetricMetadata[] {
    return [...this.byFamily.values()];
  }
}

/** Through a buffer, as a slice would keep the whole of a long string alive. */
function shorten(text: string): string {
  if (text.length <= MAX_TEXT_CHARACTERS) return text;
  return Buffer.from(text.slice(0, MAX_TEXT_CHARACTERS)).toString();
}
