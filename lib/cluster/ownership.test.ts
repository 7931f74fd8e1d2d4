import { setImmediate as yieldToOthers } from "node:timers/promises";
import pino from "pino";
import { expect, it } from "vitest";
import { DEFAULT_TUNING } from "@/lib/aggregation/options";
import { SampleCounts } from "@/lib/aggregation/sample-counts";
import { Ownership } from "./ownership";
import { encodeEntry } from "./records";

it("reads every partition, though a broker gives large batches only to the first", async () => {
  let fetchCount = 0;
  const reader = {
    findOffset: async () => 0,
    findCommitted: async () => -1,
    async fetch(offsets) {
      await yieldToOthers();
      if (++fetchCount === 9) await ownership.stop();
      return Array.from(offsets, ([partition, offset], position) => ({
        partition,
        records: position === 0 ? [{ offset, atMs: 1000, ...encodeEntry({ kind: "tick" }) }] : [],
        endOffset: 100,
      }));
    },
  };
  const ownership = new Ownership({
    readers: [reader, reader],
    checkpoints: { load: async () => undefined },
    writeToStore: async () => ({ kind: "accepted" }),
    isOwner: () => true,
    tuning: DEFAULT_TUNING,
    counts: new SampleCounts(),
    clock: () => 1000,
    logger: pino({ enabled: false }),
  });
  ownership.assign([0, 1, 2]);
  await ownership.run();
  expect([...ownership.partitions.values()].map(({ offset }) => offset)).toEqual([3, 3, 3]);
});
