import { appendFileSync, readdirSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { damage, recordingLogger, scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { encodeWrite } from "@/lib/remote-write/write-request";
import { DEFAULT_TUNING, type AggregationTuning } from "./options";
import { Pipeline } from "./pipeline";
import { Storage } from "./storage";
import { ModelStore } from "./testing/model-store";
import { EPOCH_MS, planOf } from "./testing/scenario";

const PLAN = planOf([
  {
    metric: "m",
    drop_labels: ["pod"],
    aggregations: ["sum:counter"],
    aggregation_interval: "1s",
    aggregation_delay: "1s",
    ingest: true,
  },
]);

/** A pipeline on a real folder, fed a counter that grows by one each second. */
class Rig {
  readonly folder = scratchFolder();
  readonly log = recordingLogger();
  readonly store = new ModelStore();
  storage!: Storage;
  pipeline!: Pipeline;
  nowMs = EPOCH_MS;
  acknowledged = 0;

  constructor(private readonly tuning: Partial<AggregationTuning> = {}) {
    this.open();
  }

  /** Without a close before it, this is a restart after a crash. */
  open() {
    const { logger } = this.log;
    this.storage = new Storage(this.folder, logger);
    const tuning = { ...DEFAULT_TUNING, ...this.tuning };
    this.pipeline = new Pipeline(this.storage, tuning, () => this.nowMs, logger);
    this.pipeline.follow(PLAN);
  }

  scrape(count: number) {
    for (let done = 0; done < count; done++) {
      const value = this.acknowledged + 1;
      const timestampMs = EPOCH_MS + value * 1000;
      this.nowMs = Math.max(this.nowMs, timestampMs);
      const labels = { __name__: "m", pod: "a" };
      this.pipeline.write(encodeWrite({ series: [{ labels, samples: [{ timestampMs, value }] }] }));
      this.acknowledged++;
      this.pipeline.tick();
    }
  }

  deliver() {
    const { outbox } = this.storage;
    for (let batch = outbox.take(); batch; batch = outbox.take()) {
      this.store.add(batch);
      outbox.acknowledge(batch);
    }
  }

  files(kind: string): string[] {
    const names = readdirSync(join(this.folder, kind)).filter((name) => /^\d/.test(name));
    return names.sort().map((name) => join(this.folder, kind, name));
  }

  /** The next file of this kind, and the probe for free space, meet a disk that is really full. */
  fillDisk(kind: "journal" | "outbox", segment: number): () => void {
    const name = `${String(segment).padStart(8, "0")}.log`;
    const links = [join(this.folder, kind, name), join(this.folder, "probe")];
    for (const link of links) symlinkSync("/dev/full", link);
    return () => links.forEach((link) => rmSync(link));
  }

  expectExactOutput() {
    this.scrape(20);
    this.deliver();
    const [raw, folded] = ["", "sum:counter"].map((__aggregation__) =>
      this.store.select({ __aggregation__ })[0].samples.map(({ value }) => value),
    );
    expect(raw).toEqual(Array.from({ length: this.acknowledged }, (_, index) => index + 1));
    expect(folded).toEqual(Array.from({ length: this.acknowledged - 2 }, (_, index) => index));
  }
}

test("crashes before, between and after checkpoints neither lose nor repeat a sample", async () => {
  const rig = new Rig();
  for (let round = 0; round < 12; round++) {
    rig.scrape(3);
    if (round % 2 === 1) rig.deliver();
    if (round % 3 === 2) await rig.storage.checkpoint();
    rig.scrape(round % 4);
    rig.open();
  }
  rig.expectExactOutput();
  expect(rig.files("checkpoints")).toHaveLength(2);
  expect(rig.log.messages).toEqual([]);
});

test("a clean stop leaves nothing to replay, and the plan's receipt is kept", async () => {
  const rig = new Rig();
  rig.scrape(5);
  await rig.pipeline.close();
  expect(new Storage(rig.folder, rig.log.logger).unsavedBytes).toBe(0);
  rig.open();
  expect(rig.storage.aggregator.receipts).toEqual([{ version: 0, effectiveAtMs: EPOCH_MS }]);
  rig.expectExactOutput();
});

test("a torn journal and a torn outbox lose nothing that was acknowledged", () => {
  const rig = new Rig();
  rig.scrape(5);
  appendFileSync(rig.files("journal")[0], Buffer.from([0xf0, 0x1d, 0x9c, 0xe5, 200, 0, 0]));
  truncateSync(rig.files("outbox")[0], 100);
  rig.open();
  rig.expectExactOutput();
  expect(rig.log.messages).toEqual([
    expect.stringMatching(/1\.log ends in 7 bytes of a torn record/),
  ]);
});

test.each([1, 3])("a damaged checkpoint, the last of %i, is rebuilt", async (checkpoints) => {
  const rig = new Rig();
  for (let made = 0; made < checkpoints; made++) {
    rig.scrape(4);
    await rig.storage.checkpoint();
  }
  damage(rig.files("checkpoints").at(-1)!, -30);
  rig.open();
  rig.expectExactOutput();
  expect(rig.log.messages).toEqual([expect.stringMatching(/is damaged; rebuilding/)]);
});

test("with every checkpoint damaged it does not start, and says what to do", async () => {
  const rig = new Rig();
  await rig.storage.checkpoint();
  rig.scrape(1);
  await rig.storage.checkpoint();
  for (const path of rig.files("checkpoints")) truncateSync(path, 50);
  expect(() => rig.open()).toThrow(/Every checkpoint .* is damaged\. Restore/);
});

test.each(["journal", "outbox"] as const)("a full disk under the %s pushes back", async (kind) => {
  const rig = new Rig();
  rig.scrape(5);
  await rig.storage.checkpoint();
  const freeSpace = rig.fillDisk(kind, 2);

  const refusal = { status: 503, message: expect.stringMatching(/disk .* is full; free some/) };
  expect(() => rig.scrape(2)).toThrow(expect.objectContaining(refusal));
  rig.nowMs += 4000;
  expect(() => rig.pipeline.tick()).toThrow(expect.objectContaining(refusal));
  freeSpace();
  rig.pipeline.tick();
  rig.expectExactOutput();
  expect(rig.log.messages).toEqual([expect.stringMatching(/is full/), "Taking writes again"]);
});

test("a full queue pushes back until the store has taken some, and no window suffers", () => {
  const rig = new Rig({ maxQueuedBytes: 2000 });
  expect(() => rig.scrape(100)).toThrow(/queue for the store is at its limit of 2000 bytes/);
  expect(rig.storage.outbox.queuedBytes).toBeLessThan(2300);
  rig.nowMs += 3000;
  for (let scrape = 0; scrape < 10; scrape++) {
    rig.deliver();
    rig.scrape(1);
  }
  rig.deliver();
  Object.assign(rig, { tuning: {} }).open();
  rig.expectExactOutput();
});
