import type { Kernel } from "@/lib/remote-write/kernel";
import { WriteLimits } from "@/lib/remote-write/limits";
import type { ScannedWrite } from "@/lib/remote-write/scanned-write";
import { WireCursor } from "@/lib/remote-write/wire-cursor";
import { NOT_FOUND } from "@/lib/series/hash-index";
import { IntList } from "@/lib/series/int-list";
import type { LabelSets } from "@/lib/series/label-sets";

/**
 * Turns the label bytes of new series into label sets, without making strings. Senders write runs of
 * series that share most of their labels, so those that equal the series before are not looked up.
 */
export class LabelReader {
  private readonly cursor = new WireCursor();
  /** The labels of the series before, and where each starts. The next series overwrites them. */
  private readonly pairs = new IntList(new Int32Array(WriteLimits.labelsPerSeries));
  private readonly offsets = new Int32Array(WriteLimits.labelsPerSeries + 1);

  constructor(
    private readonly labelSets: LabelSets,
    private readonly kernel: Kernel,
  ) {}

  /** Call when the last set has been removed, or the bytes that it came from are gone. */
  forgetPrevious(): void {
    this.pairs.length = 0;
  }

  /** A new set of the entry's labels as they stand; NOT_FOUND unless they are plain and few. */
  read(write: ScannedWrite, entry: number): number {
    const { labelSets, offsets } = this;
    const { values: pairs, length: previousCount } = this.pairs;
    const end = write.labelEnds[entry];
    let at = write.labelStarts[entry];
    // Longer ones have to be decoded, to check each value against its limit.
    if (end - at > WriteLimits.labelValueBytes) return NOT_FOUND;

    let count = 0;
    while (at < end && count < pairs.length) {
      if (count < previousCount) {
        const shift = at - offsets[count];
        const sharedEnd = at + this.kernel.commonPrefix(offsets[count], at, end - at);
        while (count < previousCount && offsets[count + 1] + shift <= sharedEnd) {
          labelSets.pairs.retain(pairs[count]);
          offsets[count++] = at;
          at = offsets[count] + shift;
        }
        if (at === end || count === pairs.length) break;
      }
      const labelEnd = this.endOfLabel(write, at, end);
      pairs[count] = labelSets.pairs.retainField(write.view, at, labelEnd);
      if (pairs[count] === NOT_FOUND) break;
      offsets[count++] = at;
      at = labelEnd;
    }
    offsets[count] = at;
    this.pairs.length = count;

    const set = labelSets.adopt(this.pairs);
    if (at === end) return set;
    labelSets.remove(set);
    this.forgetPrevious();
    return NOT_FOUND;
  }

  private endOfLabel(write: ScannedWrite, start: number, limit: number): number {
    this.cursor.reset(write.bytes, start + 1);
    return this.cursor.fieldEnd(limit);
  }
}
