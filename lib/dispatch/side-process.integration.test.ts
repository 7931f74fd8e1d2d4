import { expect, onTestFinished, test, vi } from "vitest";
import { isUserError } from "@/lib/errors/user-error";
import type { UPLOAD_JOBS } from "@/lib/serve/upload-jobs";
import { SideProcess } from "./side-process";

function startSide() {
  const side = new SideProcess<typeof UPLOAD_JOBS>({
    worker: "upload",
    maxHeapMib: 48,
    statusIfSlow: 503,
  });
  onTestFinished(() => side.end());
  return { side, parse: (text) => side.run("parseJsonBody", Buffer.from(text)) };
}

test("each job gets its own result or refusal", async () => {
  const { parse } = startSide();
  expect(await Promise.allSettled([parse("[1]"), parse("[1 2]"), parse("[3]")])).toMatchObject([
    { value: [1] },
    { reason: { status: 400, message: "line 1, column 4: expected a comma" } },
    { value: [3] },
  ]);
});

test("a job that fills the heap is refused, and the one behind it is done", async () => {
  const { parse } = startSide();
  const manyObjects = JSON.stringify(Array(19).fill(Array(100_000).fill({})));
  expect(await Promise.allSettled([parse(manyObjects), parse("[2]")])).toMatchObject([
    { reason: { status: 413, message: expect.stringContaining("48 MiB") } },
    { value: [2] },
  ]);
});

test("a job that takes too long is ended, and the one behind it is done", async () => {
  const { parse } = startSide();
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const outcomes = Promise.allSettled([parse("[1]"), parse("[2]")]);
  vi.advanceTimersByTime(30_000);
  vi.useRealTimers();
  expect(await outcomes).toMatchObject([
    { reason: { status: 503, message: expect.stringContaining("30 seconds") } },
    { value: [2] },
  ]);
});

test("a process that is ended is not blamed on the input, at which senders would give it up", async () => {
  const { side, parse } = startSide();
  const job = parse("[1]").catch((error) => error);
  side.end();
  expect(await job).toBeInstanceOf(Error);
  expect(isUserError(await job)).toBe(false);
  expect(await parse("[2]")).toEqual([2]);
});

test("jobs past the queue's length are told to come again", async () => {
  const { parse } = startSide();
  const outcomes = await Promise.allSettled(Array.from({ length: 65 }, () => parse("1")));
  expect(outcomes.filter(({ status }) => status === "rejected")).toMatchObject([
    { reason: { status: 503 } },
  ]);
});
