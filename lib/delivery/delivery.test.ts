import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { recordingLogger, scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { decodeWrite, encodeWrite } from "@/lib/remote-write/write-request";
import { Delivery } from "./delivery";
import { Outbox } from "./outbox";
import type { StoreReply } from "./store-writer";

const ACCEPTED: StoreReply = { kind: "accepted" };

/** The store sees each request as the timestamps in it. */
function setUp(store: (timestamps: number[]) => StoreReply | Promise<StoreReply>) {
  const { logger, messages } = recordingLogger();
  const outbox = new Outbox(scratchFolder(), 1, logger);
  const counts = { delivered: 0, rejected: 0 };
  const delivery = new Delivery({
    counts,
    outbox,
    write: async (body) =>
      store(
        decodeWrite(body).series.flatMap(({ samples }) => samples.map((one) => one.timestampMs)),
      ),
    concurrency: 4,
    onDelivered: () => undefined,
    clock: () => 0,
    logger,
  });
  onTestFinished(() => outbox.close());

  let lastId = 0;
  function add(timestamps: number[], { afterId = 0, samples = timestamps.length } = {}) {
    const series = timestamps.map((timestampMs) => ({
      labels: { __name__: `m${timestampMs}` },
      samples: [{ timestampMs, value: 1 }],
    }));
    outbox.add({ id: ++lastId, afterId, samples, body: encodeWrite({ series }) });
  }
  function drained() {
    delivery.wake();
    return vi.waitFor(() => expect(outbox.deliveredId).toBe(lastId), { timeout: 20_000 });
  }
  return { counts, delivery, outbox, messages, add, drained };
}

const range = (length: number) => Array.from({ length }, (_, index) => index);

test("batches go side by side, but none overtakes one that it comes after", async () => {
  const waiting = new Map<number, () => void>();
  const { delivery, outbox, add } = setUp(
    ([id]) => new Promise((resolve) => waiting.set(id, () => resolve(ACCEPTED))),
  );
  [0, 0, 1, 3].forEach((afterId, index) => add([index + 1], { afterId, samples: 2000 }));
  const answer = (id: number) => (waiting.get(id)!(), nextTurn());

  delivery.wake();
  expect([...waiting.keys()]).toEqual([1, 2]);
  await answer(2);
  expect([[...waiting.keys()], outbox.deliveredId]).toEqual([[1, 2], 0]);
  await answer(1);
  expect([[...waiting.keys()], outbox.deliveredId]).toEqual([[1, 2, 3], 2]);
  await answer(3);
  await answer(4);
  expect(outbox.queuedBytes).toBe(0);
});

test("small batches that have waited go as one request, in order", async () => {
  const requests: number[][] = [];
  const { add, drained } = setUp((timestamps) => (requests.push(timestamps), ACCEPTED));
  for (const index of range(5)) add([index], { afterId: index });
  await drained();
  expect(requests).toEqual([range(5)]);
});

test("a store that is down is tried again, and the trouble is told once", async () => {
  let attempts = 0;
  const { counts, delivery, messages, add, drained } = setUp(() =>
    ++attempts < 3 ? { kind: "unavailable", message: "it answers 503", retryAfterMs: 0 } : ACCEPTED,
  );
  add([1, 2]);
  await drained();
  expect([counts.delivered, delivery.problem]).toEqual([2, undefined]);
  expect(messages).toEqual([
    expect.stringContaining("not taking samples: it answers 503"),
    "The store is taking samples again",
  ]);
});

test("samples that the store rejects do not take their batch with them", async () => {
  const stored: number[] = [];
  const { counts, add, drained } = setUp((timestamps) => {
    if (timestamps.includes(7) || timestamps.includes(60)) return { kind: "rejected", message: "" };
    stored.push(...timestamps);
    return ACCEPTED;
  });
  add(range(100));
  await drained();
  expect(stored).toEqual(range(100).filter((at) => at !== 7 && at !== 60));
  expect([counts.delivered, counts.rejected]).toEqual([98, 2]);
});

test("a backlog that is out of bounds is not offered sample by sample", async () => {
  let requests = 0;
  const { counts, add, drained } = setUp((timestamps) => {
    requests++;
    return timestamps.includes(5) ? { kind: "rejected", message: "out of bounds" } : ACCEPTED;
  });
  add([...Array(999).fill(5), 6]);
  await drained();
  expect([counts.delivered, counts.rejected]).toEqual([1, 999]);
  expect(requests).toBeLessThan(20);
});

test("a store that rejects everything, even nothing, costs no sample", async () => {
  let isSetUp = false;
  const { counts, delivery, add, drained } = setUp(() =>
    isSetUp ? ACCEPTED : { kind: "rejected", message: "it answers 400: no org id" },
  );
  add([1, 2]);
  delivery.wake();
  await vi.waitFor(() => expect(delivery.problem).toContain("no org id"));
  isSetUp = true;
  await drained();
  expect([counts.delivered, counts.rejected]).toEqual([2, 0]);
});
