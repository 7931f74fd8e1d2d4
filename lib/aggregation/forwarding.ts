import { Extra, type ScannedWrite } from "@/lib/remote-write/scanned-write";
import { SeriesTag } from "@/lib/remote-write/wire";
import { decodeAttachments, type Attachments } from "@/lib/remote-write/write-request";
import { Detail, Field } from "@/lib/series/series-table";
import type { Parts } from "./parts";

/** Sends on the raw part of one write: as the very body if all of it passes, else in runs of bytes. */
export class Forwarding {
  /** Entries in a row that pass unchanged and are not yet copied. */
  private runStart = 0;
  private runEnd = 0;

  constructor(
    private readonly parts: Parts,
    private readonly write: ScannedWrite,
  ) {}

  pass(entry: number, series: number): void {
    if (entry !== this.runEnd) {
      this.copyRun();
      this.runStart = entry;
    }
    this.runEnd = entry + 1;
    this.follow(series);
    this.parts.output.count(this.write.sampleCountOf(entry));
  }

  /** Writes an entry anew, under the series' own labels and without its withdrawn samples. */
  rewrite(entry: number, series: number, { exemplars, histograms }: Attachments): void {
    const { write } = this;
    const { table, output } = this.parts;
    const { message } = output;
    const first = write.firstSamples[entry];
    const end = write.firstSamples[entry + 1];
    let sampleCount = histograms.length;
    for (let sample = first; sample < end; sample++) sampleCount += Number(write.isKept(sample));
    if (sampleCount + exemplars.length === 0) return;

    this.copyRun();
    this.follow(series);
    output.count(sampleCount);
    output.beginSeries(table.detail(series, Detail.labels));
    for (let sample = first; sample < end; sample++) {
      if (!write.isKept(sample)) continue;
      if (write.staleFlags[sample] === 1) message.staleMarker(write.timestampsMs[sample]);
      else message.sample(write.timestampsMs[sample], write.values[sample]);
    }
    for (const exemplar of exemplars) message.field(SeriesTag.exemplar, exemplar);
    for (const histogram of histograms) message.field(SeriesTag.histogram, histogram);
    message.endSeries();
  }

  finish(): void {
    const { write } = this;
    const { output } = this.parts;
    const isEmpty = write.entryCount === 0 && write.metadata.length === 0;
    if (isEmpty) return;
    if (this.runEnd - this.runStart === write.entryCount) return output.send(write.body);

    this.copyRun();
    for (const { start, end } of write.metadata) output.message.copy(write.bytes, start, end);
    output.flush();
  }

  private follow(series: number): void {
    const { table, output } = this.parts;
    table.set(series, Field.batch, output.follow(table.get(series, Field.batch)));
  }

  private copyRun(): void {
    const { write, runStart, runEnd } = this;
    if (runEnd === runStart) return;
    this.parts.output.message.copy(write.bytes, write.starts[runStart], write.ends[runEnd - 1]);
    this.runStart = runEnd;
  }
}

const NO_ATTACHMENTS: Attachments = { exemplars: [], histograms: [] };

export function attachmentsOf(write: ScannedWrite, entry: number): Attachments {
  const hasAny = (write.extras[entry] & (Extra.exemplars | Extra.histograms)) !== 0;
  return hasAny ? decodeAttachments(write.messageOf(entry)) : NO_ATTACHMENTS;
}
