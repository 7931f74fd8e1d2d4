import { compressSync } from "snappy";
import type { Batch } from "@/lib/delivery/batch";
import { MessageWriter } from "@/lib/remote-write/message-writer";
import type { LabelSets } from "@/lib/series/label-sets";

/** As Prometheus sends by default, and so what stores are tuned for. */
const SAMPLES_PER_BATCH = 2000;
const NO_DEPENDENCY = 2 ** 31 - 1;

/**
 * Gathers what goes to the store into numbered batches. Each series remembers its last batch, which
 * tells delivery what may be in flight at once without putting any series out of order.
 */
export class Output {
  readonly message = new MessageWriter();
  private samples = 0;
  /** How far back the nearest batch is that shares a series with this one. */
  private dependencyDistance = NO_DEPENDENCY;

  constructor(
    private readonly labelSets: LabelSets,
    private readonly emit: (batch: Batch) => void,
    public nextId = 1,
  ) {}

  /** Takes the low 32 bits of the last batch with a series, and gives those of this batch. */
  follow(lastBatch: number): number {
    const distance = (this.nextId - lastBatch) | 0;
    if (distance > 0 && distance < this.dependencyDistance) this.dependencyDistance = distance;
    return this.nextId | 0;
  }

  count(samples: number): void {
    this.samples += samples;
  }

  /** Begins a series with the labels of a set, where `standIn` takes the place of `placeholder`. */
  beginSeries(set: number, placeholder = 0, standIn = 0): void {
    const { labelSets, message } = this;
    message.beginSeries();
    for (let position = 0, size = labelSets.sizeOf(set); position < size; position++) {
      const pair = labelSets.pairAt(set, position);
      message.label(labelSets.pairs, pair === placeholder ? standIn : pair);
    }
  }

  /** Writes the one sample of a series, and ends it. Without a value it is a stale marker. */
  endWithSample(timestampMs: number, value: number | undefined): void {
    if (value === undefined) this.message.staleMarker(timestampMs);
    else this.message.sample(timestampMs, value);
    this.message.endSeries();
    this.samples++;
  }

  flushIfFull(): void {
    if (this.samples >= SAMPLES_PER_BATCH) this.flush();
  }

  flush(): void {
    if (this.message.length > 0) this.send(compressSync(this.message.take()));
  }

  /** Ends the batch with a body that already holds all of it. */
  send(body: Uint8Array): void {
    const id = this.nextId++;
    const afterId = Math.max(0, id - this.dependencyDistance);
    this.emit({ id, afterId, samples: this.samples, body });
    this.samples = 0;
    this.dependencyDistance = NO_DEPENDENCY;
  }
}
